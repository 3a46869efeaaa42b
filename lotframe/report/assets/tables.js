// Turns tables into elements.

function tag(text) {
  return element("span", { class: "tag", "data-tag": text }, text);
}

function alignment(column) {
  return isNumeric(column) ? "number" : "text";
}

function cellContent(column, value) {
  const text = written(column, value);
  if (column.kind === "item") return element("button", { type: "button", class: "prose" }, text);
  if (column.kind === "carried") return element("span", { class: "prose" }, text);
  if (column.kind === "sentence") return element("span", { class: "sentence" }, text);
  if (column.kind === "tag") return tag(text);
  // A flag such as `late` is easier to spot as a tag of that name than as one yes among noes.
  if (column.kind === "flag") return value ? tag(column.heading) : "";
  return text;
}

function rowElement(columns, row) {
  const cells = columns.map((column) =>
    element("td", { class: alignment(column) }, cellContent(column, column.values[row])),
  );
  return element("tr", {}, ...cells);
}

function headingCell(column, content = column.heading) {
  return element("th", { scope: "col", class: alignment(column) }, content);
}

function tableElement(headings, rows, attributes = {}) {
  const head = element("thead", {}, element("tr", {}, ...headings));
  return element("table", attributes, head, element("tbody", {}, ...rows));
}

/** A titled table, or null if it has no rows. */
function tableSection(title, table, ...notes) {
  if (table.rows.length === 0) return null;
  const { columns, rows } = withColumns(table, (column) => !isUnsetFlag(column, table.rows));
  const made = tableElement(
    columns.map((column) => headingCell(column)),
    rows.map((row) => rowElement(columns, row)),
  );
  return section(title, scroller(title, made), ...notes.map(caption));
}

function isUnsetFlag(column, rows) {
  return column.kind === "flag" && !rows.some((row) => column.values[row]);
}

/** A table of one row, as figures under their headings. Null if it has no columns. */
function figureList({ columns, rows: [row] }) {
  const figures = columns.map((column) => {
    const heading = element("dt", {}, column.heading);
    return element("div", {}, heading, element("dd", {}, written(column, column.values[row])));
  });
  return figures.length ? element("dl", { class: "figures" }, ...figures) : null;
}

/** Periods across, and a row for each line. A line is {name, values}, and `warns` of the values to mark. */
function gridSection(title, periods, lines) {
  const headings = periods.map((label) => element("th", { scope: "col", class: "number" }, label));
  const rows = lines.map(({ name, values, warns, showsZero }) => {
    const cells = values.map((value) => {
      const text = value === 0 && !showsZero ? "" : amount(value);
      return element("td", { class: warns?.(value) ? "number short" : "number" }, text);
    });
    return element("tr", {}, element("th", { scope: "row" }, name), ...cells);
  });
  const corner = element("th", { scope: "col" }, "period");
  return section(title, scroller(title, tableElement([corner, ...headings], rows, { class: "grid" })));
}
