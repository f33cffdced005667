const BURST = 20;
const REFILL_PER_SECOND = 0.5;
const buckets = new Map();

/** Takes one token from the address's bucket, if it has one. */
export function allow(address, now = Date.now()) {
  const last = buckets.get(address) ?? { tokens: BURST, time: now };
  const tokens = Math.min(BURST, last.tokens + ((now - last.time) / 1000) * REFILL_PER_SECOND);
  buckets.set(address, { tokens: tokens >= 1 ? tokens - 1 : tokens, time: now });
  return tokens >= 1;
}
