// Predicting: the questions that stand before a step, their marking, and the score.

// A window or a track's name is never split over two lines.
const unbroken = (text) => text.replace(/\[[^[\]()]+\)| → /g, (whole) => whole.replaceAll(" ", "\u00a0"));

class Quiz {
  constructor(changed) {
    this.changed = changed;
    this.marks = new Map();
  }

  get question() {
    return this.questions?.[this.index];
  }

  get score() {
    const marks = [...this.marks.values()];
    return marks.length ? `${marks.filter(Boolean).length} of ${marks.length} right` : "Predicting";
  }

  // `name` tells the step from all others, as only a question's first answer counts.
  open(step, name) {
    Object.assign(this, { step, name, questions: step.questions, index: 0, chosen: new Set(), verdict: null });
  }

  close() {
    this.questions = null;
  }

  // Whether the last question has been marked, so that the step may be seen beside the verdict.
  get over() {
    return Boolean(this.question && this.verdict) && this.index === this.questions.length - 1;
  }

  get waiting() {
    return Boolean(this.question) && !this.over;
  }

  // Shows the answer, or else goes to the next question.
  proceed() {
    if (this.verdict) Object.assign(this, { index: this.index + 1, chosen: new Set(), verdict: null });
    else this.mark();
    this.changed();
  }

  mark() {
    const { right, several } = this.question, chosen = [...this.chosen], key = `${this.name}:${this.index}`;
    const correct = chosen.every((option) => right.includes(option)) && (!several || chosen.length === right.length);
    this.verdict = !chosen.length ? "shown" : correct ? "right" : "wrong";
    if (!this.marks.has(key) && chosen.length) this.marks.set(key, correct);
  }

  choose(option) {
    if (!this.chosen.delete(option)) this.chosen.add(option);
    if (!this.question.several) this.mark();
    this.changed();
  }

  // What stands in the place of the step's sentence.
  content() {
    const { text, options, right, why, why_not: whyNot, several } = this.question;
    if (!this.verdict) {
      const choice = (label, i) => html("button", { "data-option": i, "aria-pressed": several && String(this.chosen.has(i)), onclick: () => this.choose(i) }, shorten(label, 44));
      return [html("b", {}, unbroken(text)), html("span", { class: "options", role: "group" }, ...options.map(choice))];
    }
    const named = (some, joint) => some.map((i) => options[i]).join(joint), answer = named(right, several ? ", " : " or ");
    const said = named([...this.chosen].sort((a, b) => a - b), ", ");
    const verdict = { right: `✓ Right: ${said}.`, wrong: `✕ You said: ${said}. The answer is: ${answer}.`, shown: `The answer is: ${answer}.` }[this.verdict];
    const mistakes = [...this.chosen].map((i) => options[i]).filter((option) => Object.hasOwn(whyNot, option)).map((option) => whyNot[option]);
    return [html("b", {}, verdict), " ", unbroken([...mistakes, why || this.step.text].join(" "))];
  }

  // The label of the button beside it.
  get action() {
    return this.verdict ? "Continue" : this.chosen.size ? "Check" : "Show the answer";
  }
}
