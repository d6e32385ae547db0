// The controls that frames.py writes. Their setting picks one frame of a list: an address and a caption.
addEventListener("DOMContentLoaded", () => {
  for (const box of document.querySelectorAll(".frames")) {
    const frames = JSON.parse(box.dataset.frames);
    const image = box.querySelector("img");
    const caption = box.querySelector("figcaption");
    caption.setAttribute("aria-live", "polite");

    function show() {
      let index = 0;
      for (const label of box.querySelectorAll("label")) {
        const values = JSON.parse(label.dataset.values);
        const input = label.querySelector("input");
        const at = Number(input.type === "checkbox" ? input.checked : input.value);
        index = index * values.length + at;
        if (input.type === "range") {
          label.querySelector("output").textContent = values[at];
          input.setAttribute("aria-valuetext", values[at]);
        }
      }
      const [address, text] = frames[index];
      if (address) image.src = address;
      image.style.visibility = address ? "" : "hidden"; // it keeps its room, so the page does not jump
      caption.textContent = text;
    }
    box.addEventListener("input", show);
    box.addEventListener("submit", (event) => event.preventDefault());
    // The theme turns pages on the arrow keys, which a slider needs.
    box.addEventListener("keydown", (event) => event.key.startsWith("Arrow") && event.stopPropagation());
    show();
  }
});
