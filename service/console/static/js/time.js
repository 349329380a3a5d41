// An instant is milliseconds since 1970. A zone is a fixed offset in minutes, or a name such as Europe/Rome.

export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;
export const OWN_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const DAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");

export const instant = (time) => (typeof time === "number" ? time : Date.parse(time));

/** The offset in minutes at the end of a text such as 2023-06-01T00:00:00+08:00. */
export function offsetOf(text) {
  const [, sign, hour, minute] = /([+-])(\d\d):(\d\d)$/.exec(text) ?? [];
  return sign ? Number(`${sign}1`) * (hour * 60 + Number(minute)) : 0;
}

export function offsetAt(zone, at) {
  if (typeof zone === "number") return zone;
  return offsetOf(new Intl.DateTimeFormat("en", { timeZone: zone, timeZoneName: "longOffset" }).format(at));
}

function offsetText(minutes) {
  return (minutes < 0 ? "-" : "+") + new Date(Math.abs(minutes) * MINUTE_MS).toISOString().slice(11, 16);
}

export const offsetName = (minutes) => (minutes ? `UTC${offsetText(minutes)}` : "UTC");
const onTheWall = (at, zone) => new Date(at + offsetAt(zone, at) * MINUTE_MS);

/** As a datetime-local field holds it. */
export const wallText = (at, zone) => onTheWall(at, zone).toISOString().slice(0, 16);
export const rfc3339 = (at, zone) => onTheWall(at, zone).toISOString().replace(/(\.000)?Z/, offsetText(offsetAt(zone, at)));

/** The first instant at which the zone's clocks show this, or null if they skip it. */
export function fromWall(text, zone) {
  const wall = Date.parse(`${text}Z`);
  if (Number.isNaN(wall)) return null;
  const readings = [-DAY_MS, DAY_MS].map((shift) => wall - offsetAt(zone, wall + shift) * MINUTE_MS);
  return readings.find((at) => onTheWall(at, zone).getTime() === wall) ?? null;
}

export function day(at, zone) {
  const date = onTheWall(at, zone);
  return `${date.getUTCDate()}\u00a0${MONTHS[date.getUTCMonth()]}`;
}

// As in the actions' texts.
const nearestMinute = (time) => Math.round(instant(time) / MINUTE_MS) * MINUTE_MS;

/** "8 Jun 00:00" */
export function when(time, zone) {
  const at = nearestMinute(time);
  return `${day(at, zone)}\u00a0${wallText(at, zone).slice(11)}`;
}

/** "Thu 8 Jun 2023, 00:00 UTC+08:00" */
export function inFull(time, zone) {
  const at = nearestMinute(time);
  const date = onTheWall(at, zone);
  const clock = `${wallText(at, zone).slice(11)}\u00a0${offsetName(offsetAt(zone, at))}`;
  return `${DAYS[date.getUTCDay()]} ${day(at, zone)} ${date.getUTCFullYear()}, ${clock}`;
}
