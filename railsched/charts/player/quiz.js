// Predicting: the questions that stand before a step, their marking, and the score.

class Quiz {
  constructor(redraw) {
    this.redraw = redraw;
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

  // Shows the answer, or else goes to the next question. Returns whether the step itself is next.
  proceed() {
    if (this.verdict) Object.assign(this, { index: this.index + 1, chosen: new Set(), verdict: null });
    else this.mark();
    return !this.question;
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
    this.redraw();
  }

  // What stands in the place of the step's sentence.
  content() {
    const { text, options, right, why, several } = this.question;
    if (!this.verdict) {
      const choice = (label, i) => html("button", { "data-option": i, "aria-pressed": several && String(this.chosen.has(i)), onclick: () => this.choose(i) }, shorten(label, 44));
      return [html("b", {}, text), html("span", { class: "options", role: "group" }, ...options.map(choice))];
    }
    const named = (some, joint) => some.map((i) => options[i]).join(joint), answer = named(right, several ? ", " : " or ");
    const said = named([...this.chosen].sort((a, b) => a - b), ", ");
    const verdict = { right: `✓ Right: ${said}.`, wrong: `✕ You said: ${said}. The answer is: ${answer}.`, shown: `The answer is: ${answer}.` }[this.verdict];
    return [html("b", {}, verdict), " ", why || this.step.text];
  }

  // The label of the button beside it.
  get action() {
    return this.verdict ? "Continue" : this.chosen.size ? "Check" : "Show the answer";
  }
}
