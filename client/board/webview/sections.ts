import { type OpenSections, type Section, SECTIONS } from '../messages';
import { byId } from './dom';

const detailsOf = (section: Section): HTMLDetailsElement => byId(`${section}-section`);

/** The parts, the pins and the analyser: each folds, and has a button in the header that brings it into view. */
export class Sections {
  private arrangedFor: string | undefined;

  /** `chosen` is told of what the user opens or folds. */
  constructor(chosen: (section: Section, isOpen: boolean) => void) {
    for (const section of SECTIONS) {
      const details = detailsOf(section);
      const summary = details.firstElementChild as HTMLElement;
      summary.onclick = () => chosen(section, !details.open);
      byId(`show-${section}`).onclick = () => {
        details.open = true;
        summary.focus({ preventScroll: true });
        const covered = byId('top').offsetHeight;
        window.scrollBy({ top: details.getBoundingClientRect().top - covered });
      };
    }
  }

  /**
   * Call after drawing the board. It opens the remembered sections once for each program, and then leaves them to the
   * user.
   */
  arrange(program: string, hasParts: boolean, remembered: OpenSections): void {
    detailsOf('parts').hidden = byId('show-parts').hidden = !hasParts;
    if (program === this.arrangedFor) return;
    this.arrangedFor = program;
    for (const section of SECTIONS) detailsOf(section).open = remembered[section] ?? true;
  }
}
