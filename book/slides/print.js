// In print a slide is one page, with all its steps shown. So a trace gets a slide for each frame.
if (location.search.includes("print-pdf")) {
  for (const trace of document.querySelectorAll(".trace")) {
    const slide = trace.closest("section");
    for (const frame of trace.children) {
      const copy = slide.cloneNode(true);
      copy.querySelector(".trace").replaceChildren(frame.cloneNode(true));
      slide.before(copy);
    }
    slide.remove();
  }
}
