export function byId<Element extends HTMLElement = HTMLElement>(id: string): Element {
  return document.getElementById(id) as Element;
}

/** Leaves equal text alone, so that a selection or a screen reader is not disturbed twenty times a second. */
export function setText(element: HTMLElement, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * The pictures of parts light up and turn through their `style` attribute, which the content security policy does not
 * let anyone set. The same through the style object is allowed, so the policy can stay strict.
 */
export function allowInlineStylesInSvg(): void {
  SVGElement.prototype.setAttribute = function (name, value) {
    if (name === 'style') this.style.cssText = value;
    else Element.prototype.setAttribute.call(this, name, value);
  };
}
