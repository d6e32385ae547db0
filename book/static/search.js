// The search shows an excerpt of a page's source, in which a formula is still TeX. Leave those out.
document.addEventListener("DOMContentLoaded", () => {
  if (typeof Search === "undefined") return;
  const withFormulas = Search.htmlToText;
  Search.htmlToText = (...page) => withFormulas(...page).replace(/\\\(.*?\\\)|\\\[.*?\\\]/gs, "…");
});
