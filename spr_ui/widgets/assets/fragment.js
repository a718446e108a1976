// Opens a link of the static site, which holds its parameters in a fragment. The server never sees
// a fragment, so it is moved into the query.

/** @param {string} address */
function follow(address) {
  const url = new URL(address);
  if (!url.hash.includes("=")) return;
  url.search = [url.search, url.hash]
    .map((part) => part.slice(1))
    .filter(Boolean)
    .join("&");
  url.hash = "";
  url.pathname = url.pathname.replace(/index\.html$/, "");
  location.replace(url);
}

// By now the server may have written its own address over the one that the page was opened at.
follow(location.hash ? location.href : performance.getEntriesByType("navigation")[0].name);
addEventListener("hashchange", ({ newURL }) => follow(newURL));
