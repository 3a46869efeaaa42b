// Starts the page.

async function start() {
  const { facts, tables } = await loadCatalogue();
  const panel = new Panel(document.getElementById("panel"), facts);
  if (tables.items.items.length === 1) {
    await showOnlyItem(panel, tables.items.items[0]);
  } else {
    showListings(panel, tables, facts);
  }
  document.body.dataset.ready = "";
}

function showOnlyItem(panel, item) {
  document.querySelectorAll('nav [href="#actions"], nav [href="#items"]').forEach((link) => link.remove());
  return panel.showInPlace(item);
}

function showListings(panel, tables, facts) {
  const periods = [...facts.past, ...facts.coming];
  for (const [name, table] of Object.entries(tables)) {
    new Listing(document.getElementById(name), table, periods, (listing, place) =>
      panel.open(listing, place),
    );
  }
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target.matches("input") || panel.dialog.open) return;
    event.preventDefault();
    document.querySelector("#items input").select();
  });
  // After the tables are painted, and most likely before anyone has chosen an item.
  requestAnimationFrame(() => setTimeout(loadPlotly));
}

start().catch(reportFailure);
