/** Makes the tag that ends a frame. Every tag of one signer has the same length, unless it is empty. */
export type Signer = (bytes: string) => string;

const SHA256_BLOCK_BYTES = 64;
export const HMAC_TAG_BYTES = 8;

/** HMAC-SHA-256 (RFC 2104), cut to 64 bits. `key` is at most 64 bytes; `sha256` gives 32 bytes, or none if it fails. */
export function hmacSigner(key: string, sha256: (bytes: string) => string): Signer {
  let innerPad = '';
  let outerPad = '';
  for (let i = 0; i < SHA256_BLOCK_BYTES; i++) {
    const byte = i < key.length ? key.charCodeAt(i) : 0;
    innerPad += String.fromCharCode(byte ^ 0x36);
    outerPad += String.fromCharCode(byte ^ 0x5c);
  }
  return (bytes) => {
    const inner = sha256(innerPad + bytes);
    // Without the inner digest, one tag would fit every frame.
    return inner && sha256(outerPad + inner).substr(0, HMAC_TAG_BYTES);
  };
}
