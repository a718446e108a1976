// Carries the link of a page that the site lacks on to the app, and to the site's first page.
(() => {
  const query = [location.search.slice(1), location.hash.slice(1)].filter(Boolean).join("&");
  const home = location.pathname.replace(/[^/]+(?:\/(index\.html)?)?$/, "$1");
  const explorer = query ? `${home}#${query}` : home;
  const app = document.getElementById("app");
  if (document.querySelector("main")?.dataset.page === "explorer") location.replace(explorer);
  document.getElementById("home")?.setAttribute("href", explorer);
  if (query) app?.setAttribute("href", `${app.getAttribute("href")}?${query}`);
})();
