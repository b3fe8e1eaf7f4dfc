// Numbers in the reader's own style, and times on the market's clock.

const number = (options) => new Intl.NumberFormat(undefined, options).format;
const oneDecimal = { minimumFractionDigits: 1, maximumFractionDigits: 1 };
const tenths = number(oneDecimal);

export const count = number({ maximumFractionDigits: 0 });
export const percent = number({ style: "percent", ...oneDecimal });
export const finePercent = number({ style: "percent", minimumFractionDigits: 2 });
export const score = number({ maximumSignificantDigits: 5 });
export const km = (length) => `${length < 100 ? tenths(length) : count(length)} km`;
export const counted = (amount, noun) => `${count(amount)} ${noun}${amount === 1 ? "" : "s"}`;

export function duration(seconds) {
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return twoUnits(whole, "min", "s");
  return twoUnits(Math.round(whole / 60), "h", "min");
}

function twoUnits(amount, large, small) {
  const rest = amount % 60;
  return `${count((amount - rest) / 60)} ${large}${rest ? ` ${rest} ${small}` : ""}`;
}

export function formatsOf({ currency, timezone }) {
  const timeZone = knownZone(timezone);
  const time = (options) => {
    const { format } = new Intl.DateTimeFormat(undefined, {
      timeZone,
      hourCycle: "h23",
      ...options,
    });
    return (seconds) => format(seconds * 1000);
  };
  return {
    timeZone,
    money: number({ style: "currency", currency }),
    change: number({ style: "currency", currency, signDisplay: "exceptZero" }),
    minute: time({ timeStyle: "short" }),
    second: time({ timeStyle: "medium" }),
    day: time({ day: "numeric", month: "short" }),
    date: time({ weekday: "short", day: "numeric", month: "short", year: "numeric" }),
  };
}

/** The browser's list of zones may be older than the server's. */
function knownZone(timeZone) {
  try {
    Intl.DateTimeFormat(undefined, { timeZone });
    return timeZone;
  } catch {
    return "UTC";
  }
}
