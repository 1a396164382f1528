import { PotentiometerElement } from '@wokwi/elements/dist/esm/potentiometer-element';

/**
 * Lit's `styleMap` sets the first angle as an attribute, which the content security policy refuses.
 * It sets later ones through the style object, so the knob is drawn a second time.
 */
class Knob extends PotentiometerElement {
  protected override firstUpdated(): void {
    this.requestUpdate();
  }
}

customElements.define('st6-knob', Knob);
