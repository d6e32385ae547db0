// A table or formula that is wider than the page first takes the room of the right sidebar, and
// then shrinks. Past SMALLEST it would be hard to read, so on a phone it scrolls instead.
const SMALLEST = 0.7;

function fit() {
  const blocks = [...document.querySelectorAll(".bd-article table, .bd-article div.math mjx-math")];
  const share = (block) => {
    const frame = block.closest(".output, .pst-scrollable-table-container, div.math, section, article");
    return Math.min(1, frame.clientWidth / block.getBoundingClientRect().width);
  };
  document.body.classList.remove("wide");
  for (const block of blocks) block.style.zoom = "";
  document.body.classList.toggle("wide", blocks.some((block) => share(block) < 0.85));
  for (const block of blocks) {
    if (share(block) < 0.999) block.style.zoom = Math.max(SMALLEST, 0.97 * share(block));
  }
}

addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  await document.fonts.ready;
  fit();
  addEventListener("resize", fit);
  document.addEventListener("toggle", fit, true); // a worked answer was opened
  document.body.classList.add("fitted");
});
