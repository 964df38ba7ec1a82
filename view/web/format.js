const numberFormat = new Intl.NumberFormat('en', {maximumSignificantDigits: 4});

/**
 * @param {Cost} cost
 * @param {string} unit
 */
export function costText(cost, unit = '') {
  const number = Number(cost) + 0;
  if (number === Infinity) return '∞';
  const size = Math.abs(number);
  const digits = size >= 1e12 || (size > 0 && size < 1e-4)
    ? number.toExponential(2)
    : size >= 1000 ? Math.round(number).toLocaleString('en') : numberFormat.format(number);
  return unit ? `${digits}\u00a0${unit}` : digits;
}

/**
 * @param {number} share
 * @param {number} decimals
 */
export function percent(share, decimals = 0) {
  if (decimals === 0 && share > 0 && share < 0.005) return '<1%';
  if (decimals === 0 && share >= 0.995 && share < 0.9999) return '>99%';
  return `${(Number((100 * share).toFixed(decimals)) + 0).toFixed(decimals)}%`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/**
 * For places where text cannot wrap.
 * @param {string} text
 * @param {number} most
 */
export function shortened(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join('')}…` : text;
}
