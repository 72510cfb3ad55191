// Reads a typed number as language/typed_numbers.py does. The site's tests hold the two to the same results.

const LONGEST = 60;
const LARGEST = 1e300;
const squeezed = (text) => text.toLowerCase().replace(/[\p{White_Space}\x1c-\x1f]/gu, "");
const without = (text, end) => (end && text.endsWith(end) ? text.slice(0, -end.length) : text);

function plainReadings(text, language) {
  return (language === "pt" ? [",.", ".,"] : [".,", ",."]).flatMap(([point, group]) => {
    const whole = `[1-9][0-9]{0,2}(?:[${group}][0-9]{3})+|[0-9]+`;
    const shape = new RegExp(`^[+-]?(?:(?:${whole})(?:[${point}][0-9]*)?|[${point}][0-9]+)(?:e[+-]?[0-9]+)?$`);
    return shape.test(text) ? [Number(text.replaceAll(group, "").replace(point, "."))] : [];
  });
}

// What the text may mean, the language's own reading first.
function readings(typed, unit, language) {
  const spellings = [squeezed(unit), squeezed(unit).replaceAll("²", "2")];
  const text = spellings.reduce(without, squeezed(typed.replace(/[−–—]/g, "-")));
  const [top, bottom = "1", ...more] = without(text, "%").split("/");
  if (text.length > LONGEST || more.length) return [];
  const scale = text.endsWith("%") ? 100 : 1;
  const unders = plainReadings(bottom, language).filter(Boolean);
  const values = plainReadings(top, language).flatMap((over) => unders.map((under) => over / under / scale));
  return values.filter((value) => Math.abs(value) < LARGEST);
}
