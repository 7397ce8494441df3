// Making and changing elements. On a long page, styling new ones takes as long as Python does, so
// whatever has not changed is left alone.

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

// Like setting `innerHTML`, but the elements that are there already are used again.
function setHTML(node, html) {
  matchChildren(node, element("template", { innerHTML: html }).content);
}

function matchChildren(node, model) {
  const [had, wanted] = [[...node.childNodes], [...model.childNodes]];
  had.slice(wanted.length).forEach((child) => child.remove());
  wanted.forEach((next, index) => {
    const child = had[index];
    if (!child) return node.append(next);
    if (child.nodeName !== next.nodeName) return child.replaceWith(next);
    if (!child.attributes) return setText(child, next.data);
    for (const name of child.getAttributeNames()) if (!next.hasAttribute(name)) child.removeAttribute(name);
    for (const { name, value } of next.attributes) {
      if (child.getAttribute(name) !== value) child.setAttribute(name, value);
    }
    matchChildren(child, next);
  });
}
