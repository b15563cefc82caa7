"use strict";
// The only two ways in which elements are made. A child that is a string becomes a text node, never markup.

function element(name, className, ...children) {
  const made = document.createElement(name);
  if (className) made.className = className;
  made.append(...children.filter(Boolean));
  return made;
}

function svgElement(name, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.append(...children);
  return made;
}

// A section that makes its content when it is first opened.
function fold(className, title, makeContent, open) {
  const made = element("details", className, element("summary", "", ...title));
  const fill = () => made.children.length === 1 && made.append(...makeContent());
  made.addEventListener("toggle", fill);
  made.open = open;
  if (open) fill();
  return made;
}

// A list that grows on request, so that no result can hold the page up.
function longList(className, items, makeItem) {
  const BATCH = 50;
  const list = element("ul", className);
  const showFrom = (start) => {
    list.append(...items.slice(start, start + BATCH).map(makeItem));
    const left = items.length - start - BATCH;
    if (left <= 0) return;
    const more = element("li", "", element("button", "", `Show more (${counted(left)} left)`));
    more.firstChild.addEventListener("click", () => {
      more.remove();
      showFrom(start + BATCH);
    });
    list.append(more);
  };
  showFrom(0);
  return list;
}

function counted(number) {
  return number.toLocaleString("en");
}
