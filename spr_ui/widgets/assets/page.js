// The two things that only the browser can do: save a chart as a picture, and copy a link.
if (!window.sprReady) {
  window.sprReady = true;

  const savePicture = (button) => {
    const name = button.dataset.chart;
    const chart = document.querySelector(`.st-key-chart-${name} .js-plotly-plot`);
    // Streamlit does not expose Plotly, so borrow the camera in the chart's own toolbar.
    chart._context.toImageButtonOptions = {
      format: button.dataset.format,
      filename: name,
      scale: 2,
    };
    chart.querySelector('.modebar-btn[data-title^="Download plot"]').click();
  };

  const copyLink = async (button) => {
    const link = `${location.origin}${location.pathname}?${button.dataset.query}`;
    let copied = true;
    try {
      await navigator.clipboard.writeText(link);
    } catch {
      // Plain http on a classroom network has no clipboard API.
      const box = Object.assign(document.createElement("textarea"), { value: link });
      button.after(box);
      box.select();
      copied = document.execCommand("copy");
      box.remove();
      button.focus();
    }
    button.textContent = copied ? "Copied" : "Copy the address bar";
    setTimeout(() => (button.textContent = "Copy link"), 2500);
  };

  document.addEventListener("click", ({ target }) => {
    if (target.matches("button[data-format]")) savePicture(target);
    if (target.matches("button[data-query]")) copyLink(target);
  });
}
