/** Text for XML or HTML, as content or in a quoted attribute. */
export function escapeMarkup(text: string): string {
  // XML has no way to write most control characters.
  return text.replace(/[&<>"'\n\t]/g, (c) => `&#${c.charCodeAt(0)};`).replace(/[\p{Cc}\uFFFE\uFFFF]/gu, " ");
}
