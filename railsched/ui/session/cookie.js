// Keeps the owner's id in a cookie, and speaks up only if the server has something to learn:
// that a tab opened at the same moment was first with its id, or that cookies are refused.

const SECONDS = 400 * 86400; // The most that browsers allow; each visit renews it.
const SETTLING = 300; // Milliseconds for another tab's cookie to show here.
let written = null;

export default function ({ data, setTriggerValue }) {
  const { name, owner, newcomer } = data;
  if (written === owner) return;
  written = owner;
  const read = () => {
    try {
      return document.cookie.match(`(?:^|; )${name}=([0-9a-f]{32})`)?.[1] ?? "";
    } catch {
      return "";
    }
  };
  const before = read();
  try {
    const id = (newcomer && before) || owner;
    document.cookie = `${name}=${id}; max-age=${SECONDS}; path=/; samesite=lax`;
  } catch {
    // Reported below, as a cookie that did not stay.
  }
  const report = () => {
    const kept = read();
    if (!kept || (newcomer && kept !== owner)) setTriggerValue("kept", { owner: kept });
  };
  if (newcomer && !before && read()) setTimeout(report, SETTLING);
  else report();
}
