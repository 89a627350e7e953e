// Draws the figures on a page. Plotly is large, so only pages with a figure load it.

const CONFIG = {
  responsive: true,
  displaylogo: false,
  showSendToCloud: false,
  modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d", "zoomIn2d", "zoomOut2d"],
};
const LAYOUT = {
  margin: { l: 60, r: 20, t: 36, b: 44 },
  font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#374151" },
  legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
  hovermode: "closest",
};
// Plotly's own English puts the month first, unlike the pages.
const ENGLISH = {
  locale: "en-GB",
  locales: { "en-GB": { format: { dayMonthYear: "%-d %b %Y", dayMonth: "%-d %b" } } },
};

// Plotly ships only English here, so the browser gives it months and days.
function localeOf(language, dictionary) {
  const names = (count, options, day) =>
    Array.from({ length: count }, (_, at) => day(at).toLocaleDateString(language, options));
  const months = (month) => names(12, { month }, (at) => new Date(2001, at, 1));
  const days = (weekday) => names(7, { weekday }, (at) => new Date(2001, 0, at));
  const format = {
    months: months("long"),
    shortMonths: months("short"),
    days: days("long"),
    shortDays: days("short"),
    date: "%d/%m/%Y",
    dayMonthYear: "%d/%m/%Y",
    dayMonth: "%-d %b",
    decimal: ",",
    thousands: language === "fr" ? "\u00a0" : ".",
  };
  return { locale: language, locales: { [language]: { dictionary, format } } };
}

function draw(figure) {
  const { data, layout, words } = JSON.parse(figure.querySelector("script").textContent);
  const locale = words ? localeOf(document.documentElement.lang, words) : ENGLISH;
  const config = { ...CONFIG, ...locale };
  return Plotly.newPlot(figure.querySelector("div"), data, { ...LAYOUT, ...layout }, config);
}

// A figure in a closed section has no width, so each is drawn when it first gets one.
function drawWhenShown(figures) {
  const observer = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) {
      if (!contentRect.width) continue;
      observer.unobserve(target);
      draw(target);
    }
  });
  figures.forEach((figure) => observer.observe(figure));
}

const figures = document.querySelectorAll("figure.chart");
if (figures.length) {
  const script = document.createElement("script");
  script.src = document.body.dataset.plotly;
  script.onload = () => drawWhenShown(figures);
  document.head.append(script);
}
