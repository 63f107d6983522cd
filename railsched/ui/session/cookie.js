// Keeps the owner's id in a cookie, and speaks up only if the server has something to learn:
// that cookies are refused, or that a tab opened at the same moment was first with its id.

const SECONDS = 400 * 86400; // The most that browsers allow; each visit renews it.
const SETTLING = 300; // Milliseconds for another tab's cookie to show here.
let written;

function read(name) {
  return document.cookie.match(`(?:^|; )${name}=([0-9a-f]+)`)?.[1];
}

function write(name, value, seconds) {
  document.cookie = `${name}=${value}; max-age=${seconds}; path=/; samesite=lax`;
}

function cookiesWork(name) {
  try {
    write(`${name}_test`, 1, 5);
    return Boolean(read(`${name}_test`));
  } catch {
    return false;
  }
}

// Without an `owner`, the cookie is left as it is.
export default function ({ data: { name, owner, newcomer }, setTriggerValue }) {
  if (written === owner) return;
  written = owner;
  if (!cookiesWork(name)) return void setTriggerValue("news", { refused: true });
  if (!owner) return;
  const before = read(name);
  write(name, (newcomer && before) || owner, SECONDS);
  if (!newcomer) return;
  setTimeout(() => {
    if (read(name) !== owner) setTriggerValue("news", { owner: read(name) });
  }, before ? 0 : SETTLING);
}
