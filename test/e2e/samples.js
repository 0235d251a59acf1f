export const LAMP = `const N = 2;
process Lamp {
  init off <idle>;
  off <idle> -> on_ <idle> on press;
}
process Hand {
  init <c[0]>;
  for i in 1..N { <c[i - 1]> -> <c[i]>; }
  <c[N]> -> <done> on press;
}
`;

export const LIT = "query lit { Lamp: on_; }\n";
export const DARK = "query dark { Lamp: off; Hand: <done>; }\n";

/** A prefix abstraction never decides this one. */
export const ENDLESS = ["models/different-endings.cpds", "--abstraction", "prefix"];

export const chain = (length) => `
  process P { init <c[0]>; for i in 1..${length} { <c[i - 1]> -> <c[i]> on tick; } }
  process Clock { init <t>; <t> -> <t> on tick; }
  query far { P: <c[${length}]>; }`;
