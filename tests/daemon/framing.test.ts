import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FrameDecoder, frame } from '../../protocol/daemon/framing';
import { ProblemError } from '../../protocol/problem';

const seeded = { seed: 57, numRuns: 200 };

test('messages come out whole wherever the stream is cut', () => {
  const messages = fc.array(fc.record({ text: fc.string({ unit: 'grapheme' }) }));
  fc.assert(
    fc.property(messages, fc.integer({ min: 1, max: 80 }), (sent, size) => {
      const bytes = Buffer.from(sent.map(frame).join(''));
      const decoder = new FrameDecoder();
      const bodies = [];
      for (let at = 0; at < bytes.length; at += size) bodies.push(...decoder.push(bytes.subarray(at, at + size)));
      expect(bodies.map((body) => JSON.parse(body))).toEqual(sent);
    }),
    seeded,
  );
});

test('other headers are skipped, in any case', () => {
  const bytes = Buffer.from('Content-Type: application/json\r\ncontent-length: 2\r\nX: y\r\n\r\n{}');
  expect([...new FrameDecoder().push(bytes)]).toEqual(['{}']);
});

test.each(['GET / HTTP/1.1\r\n\r\n', 'Content-Length: -1\r\n\r\n', 'x'.repeat(9000)])(
  'bad framing %# is refused',
  (text) => {
    expect(() => [...new FrameDecoder().push(Buffer.from(text))]).toThrow(ProblemError);
  },
);

test('a damaged stream gives the same messages, or the same refusal, wherever it is cut', () => {
  const sound = Buffer.from([{ id: 1 }, { text: 'né😀' }, {}].map(frame).join(''));
  const read = (chunks: Buffer[]) => {
    const [decoder, seen] = [new FrameDecoder(), [] as string[]];
    try {
      for (const chunk of chunks) for (const body of decoder.push(chunk)) seen.push(body);
    } catch (error) {
      expect(error).toBeInstanceOf(ProblemError);
      seen.push(error.problem.code);
    }
    return seen;
  };
  const inserted = fc.oneof(fc.uint8Array(), fc.constantFrom('\r\n\r\n', '0', '9'.repeat(30)).map(Buffer.from));
  fc.assert(
    fc.property(fc.nat(sound.length), fc.nat(5), inserted, (at, lost, added) => {
      const bytes = Buffer.concat([sound.subarray(0, at), added, sound.subarray(at + lost)]);
      expect(read(Array.from(bytes, (byte) => Buffer.of(byte)))).toEqual(read([bytes]));
    }),
    seeded,
  );
});
