const PIECES = /( ?[A-Z]?[a-z]+)|( ?[A-Z]+(?![a-z]))|(\d+)|( ?[!-~])|(\s+)|./gsu;

/**
 * Estimates what a model's tokenizer would count, erring high. Characters divided by four would be far too low for
 * code, ids and CJK text. The estimate of lines joined together is at most the sum of the lines and their newlines.
 */
export function estimateTokens(text: string): number {
  let tokens = 0;
  for (const [piece, word, capitals, digits, punctuation, space] of text.matchAll(PIECES)) {
    if (word) tokens += Math.ceil(word.length / 5);
    else if (capitals ?? digits) tokens += Math.ceil(piece.length / 2);
    else if (punctuation) tokens += 1;
    else if (space) tokens += Math.ceil(space.length / 4);
    else tokens += Math.max(1, Buffer.byteLength(piece) - 1);
  }
  return tokens;
}
