// Sphinx leaves each equation as TeX between \[ and \], or \( and \).
window.addEventListener("load", () => {
  for (const element of document.querySelectorAll(".math")) {
    const tex = element.textContent.trim().slice(2, -2);
    katex.render(tex, element, {displayMode: element.tagName === "DIV", throwOnError: false});
  }
});
