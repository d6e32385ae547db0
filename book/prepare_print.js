// Turns the course's one long page into a book. pdf.py runs it before it prints.
() => {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const add = (parent, tag, text = "") => {
    const element = parent.appendChild(document.createElement(tag));
    element.textContent = text;
    return element;
  };
  // A link whose last part pdf.py fills with its target's page.
  const addNumbered = (parent, text, id) => {
    const link = Object.assign(add(parent, "a"), { href: `#${id}`, className: "numbered" });
    add(link, "span", text);
    add(link, "span", "000");
    return link;
  };
  const body = document.querySelector(".toctree-wrapper");

  // Sphinx links to a heading as "#chapter#heading", which no browser can follow. The heading alone
  // would not do, since two chapters can share one.
  all("a[href^='#document-']", body).forEach((link, number) => {
    const [, chapterId, headingId] = link.getAttribute("href").split("#");
    if (!headingId) return;
    const chapter = document.getElementById(chapterId).nextElementSibling;
    const heading = chapter.querySelector(`[id="${headingId}"]`).querySelector("h3, h4, h5");
    add(heading, "span").id = `linked-${number}`;
    link.setAttribute("href", `#linked-${number}`);
  });

  // The worked answers go to the back, with a page number in both directions.
  const answers = add(body, "section");
  add(answers, "h2", "Answers to the self-checks");
  for (const answer of all("section > details:has(> summary)", body)) {
    let question = answer.previousElementSibling;
    const number = (part) => part.querySelector(":scope > strong:first-child")?.textContent.match(/^\d+[a-z]$/);
    while (!number(question)) question = question.previousElementSibling;
    const name = number(question)[0];
    question.id = `question-${name}`;
    const pointer = Object.assign(document.createElement("p"), { className: "pointer" });
    addNumbered(pointer, "The answer is on page ", `answer-${name}`);
    answer.replaceWith(pointer);
    const entry = Object.assign(add(answers, "div"), { className: "answer" });
    const title = Object.assign(add(entry, "p"), { id: `answer-${name}`, className: "title" });
    add(title, "strong", `${name} `);
    addNumbered(title, "from page ", question.id);
    entry.append(...[...answer.children].filter((part) => part.tagName !== "SUMMARY"));
  }

  // Each chapter starts a sheet and names it. Its anchors would stay behind on the sheet before.
  const style = add(document.head, "style");
  all("h2", body).forEach((heading, number) => {
    const chapter = heading.parentElement;
    chapter.style.page = `chapter-${number}`;
    style.textContent += `@page chapter-${number} { @top-right { content: ${JSON.stringify(heading.innerText)} } }`;
    heading.prepend(...all(":scope > span[id]", chapter));
    if (chapter.previousElementSibling?.matches("span[id]")) heading.prepend(chapter.previousElementSibling);
  });

  // A link to a file would lead into the folder in which the PDF was made.
  for (const link of all("a[href]")) {
    if (link.protocol !== "file:") continue;
    const isInside = link.pathname === location.pathname && document.getElementById(decodeURIComponent(link.hash.slice(1)));
    if (isInside) link.setAttribute("href", link.hash);
    else link.removeAttribute("href");
  }

  const contents = Object.assign(document.createElement("nav"), { id: "contents" });
  add(contents, "p", "Contents").className = "title";
  all("h2, h3", body).forEach((heading, number) => {
    heading.id = `heading-${number}`;
    addNumbered(contents, heading.innerText, heading.id).classList.add(heading.tagName);
  });
  body.before(contents);
}
