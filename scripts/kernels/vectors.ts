// The constant vectors of dialect.ts. V8 builds a literal vector anew at each use, in three instructions or more, and
// loads a variable in one. The module exports them, or else the compiler would turn them back into literals.
// biome-ignore-all lint/style/useConst: a constant is a literal too

export let spaces = i8x16.splat(32);
export let tabs = i8x16.splat(9);
export let lineFeeds = i8x16.splat(10);
export let zeroDigits = i8x16.splat(48);
/** Adding this makes the digits the ten least of the signed bytes. */
export let digitOffset = i8x16.splat(80);
export let digitBound = i8x16.splat(-118);

export let places = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
export let distancesFromEnd = i8x16(16, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1);

// Each joins neighbouring lanes: digits to pairs, those to fours, and those to eights.
export let byTens = i16x8.splat(1 + (10 << 8));
export let byHundreds = i32x4.splat(100 + (1 << 16));
export let byTenThousands = i32x4.splat(10000 + (1 << 16));

// The way back. A product and a shift divide, and another product takes the quotient from the rest.
export let overHundred = i32x4.splat(5243);
export let hundreds = i16x8.splat(100);
export let overTen = i16x8.splat(103);
export let tensToOnes = i16x8.splat((10 << 8) - 1);

// Of base64. Rows 2 to 7 of ASCII have the classes 1, 2, 4, 8, 4 and 8, and the others 16. A column has those of the rows that lack it.
export let classesOfRows = i8x16(16, 16, 1, 2, 4, 8, 4, 8, 16, 16, 16, 16, 16, 16, 16, 16);
export let classesOfColumns = i8x16(21, 17, 17, 17, 17, 17, 17, 17, 17, 17, 19, 26, 27, 27, 27, 26);
/** The letters of a row have one distance to their values, but for the slash, which takes that of row 1. */
export let distancesOfRows = i8x16(0, 16, 19, 4, -65, -65, -71, -71, 0, 0, 0, 0, 0, 0, 0, 0);
export let lowHalves = i8x16.splat(15);
export let slashes = i8x16.splat(47);
export let byTwelveBits = i32x4.splat((1 << 12) + (1 << 16));
export let bytesOfWords = i8x16(2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12, 0, 0, 0, 0);
