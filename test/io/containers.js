// Builds tar, MAT, PETSc and Octave files from their specifications, with none of the product's code.
// A matrix is an array of rows, and `im` holds its imaginary parts.
import { deflateSync } from 'node:zlib';

export function tar(files) {
  const blocks = Object.entries(files).flatMap(([name, file]) => {
    const [header, body] = [Buffer.alloc(512), Buffer.from(file)];
    const fields = { 0: name, 100: '0000644', 124: body.length.toString(8).padStart(11, '0') };
    Object.assign(fields, { 148: '        0', 257: 'ustar\x0000' });
    for (const [at, text] of Object.entries(fields)) header.write(text, Number(at));
    const checksum = header.reduce((sum, byte) => sum + byte);
    header.write(`${checksum.toString(8).padStart(6, '0')}\0`, 148);
    return [header, body, Buffer.alloc(-body.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

function numbers(Type, values, bigEndian) {
  const bytes = Buffer.from(Type.from(Type === BigInt64Array ? values.map(BigInt) : values).buffer);
  return bigEndian && Type.BYTES_PER_ELEMENT > 1
    ? bytes[`swap${8 * Type.BYTES_PER_ELEMENT}`]()
    : bytes;
}

const transposed = (rows) => rows[0].map((_, column) => rows.map((row) => row[column]));

/** Row by row: `[row, column, re]`, and then `im` if there is one. */
function nonzeros(re, im) {
  return re
    .flatMap((values, i) => values.map((value, j) => [i, j, value, ...(im ? [im[i][j]] : [])]))
    .filter(([, , ...parts]) => parts.some((part) => part !== 0));
}

/** Each variable is `{ re, im, sparse }`, `{ fields }` or a string. */
export function matFile(variables, { compress = false, bigEndian = false } = {}) {
  const whole = (values) => numbers(Int32Array, values, bigEndian);
  const element = (type, bytes) =>
    bytes.length > 0 && bytes.length <= 4
      ? Buffer.concat([whole([(bytes.length << 16) | type]), bytes], 8)
      : Buffer.concat([whole([type, bytes.length]), bytes, Buffer.alloc(-bytes.length & 7)]);
  const values = (list) =>
    list.every((value) => value === (value & 255))
      ? element(2, Buffer.from(list))
      : element(9, numbers(Float64Array, list, bigEndian));
  function array(name, variable) {
    const { re, im, sparse, fields } = variable;
    const start = (kind, shape) => [
      element(6, whole([kind | (im ? 0x800 : 0), 0])),
      element(5, whole(shape)),
      element(1, Buffer.from(name)),
    ];
    const join = (...parts) => element(14, Buffer.concat(parts));
    if (typeof variable === 'string') {
      return join(...start(4, [1, variable.length]), element(16, Buffer.from(variable)));
    }
    if (fields) {
      const names = Object.keys(fields).map((field) => field.padEnd(8, '\0'));
      const list = [element(5, whole([8])), element(1, Buffer.from(names.join('')))];
      return join(
        ...start(2, [1, 1]),
        ...list,
        ...Object.values(fields).map((field) => array('', field)),
      );
    }
    const shape = [re.length, re[0].length];
    const parts = (im ? [re, im] : [re]).map(transposed);
    if (!sparse) return join(...start(6, shape), ...parts.map((part) => values(part.flat())));
    const entries = nonzeros(...parts);
    const starts = [...parts[0], 0].map((_, column) => entries.filter(([j]) => j < column).length);
    const [rows, ...lists] = [1, 2, 3]
      .slice(0, 1 + parts.length)
      .map((k) => [...entries.map((entry) => entry[k]), 0]);
    return join(
      ...start(5, shape),
      element(5, whole(rows)),
      element(5, whole(starts)),
      ...lists.map(values),
    );
  }
  const header = 'MATLAB 5.0 MAT-file'.padEnd(124) + (bigEndian ? '\x01\0MI' : '\0\x01IM');
  const elements = Object.entries(variables).map(([name, variable]) => {
    const packed = deflateSync(array(name, variable));
    return compress ? Buffer.concat([whole([15, packed.length]), packed]) : array(name, variable);
  });
  return Buffer.concat([Buffer.from(header), ...elements]);
}

export function mat4File(variables, { bigEndian = false } = {}) {
  const parts = Object.entries(variables).flatMap(([name, { re, im, sparse }]) => {
    const size = [re.length, re[0].length, 0, ...(im ? [0] : [])];
    const triplets = [...nonzeros(re, im).map(([i, j, ...rest]) => [i + 1, j + 1, ...rest]), size];
    const tables = sparse ? [triplets] : im ? [re, im] : [re];
    const type = (bigEndian ? 1000 : 0) + (sparse ? 2 : 0);
    const header = [
      type,
      tables[0].length,
      tables[0][0].length,
      tables.length - 1,
      name.length + 1,
    ];
    const values = numbers(Float64Array, tables.map(transposed).flat(2), bigEndian);
    return [numbers(Int32Array, header, bigEndian), Buffer.from(`${name}\0`), values];
  });
  return Buffer.concat(parts);
}

/** A variable of one column becomes a vector. */
export function petscFile(variables, { Integer = Int32Array, Scalar = Float64Array } = {}) {
  const parts = Object.values(variables).flatMap(({ re, im, sparse }) => {
    const shape = [re.length, re[0].length];
    const entries = nonzeros(re, im);
    const lengths = re.map((_, row) => entries.filter(([i]) => i === row).length);
    const pattern = sparse ? [entries.length, ...lengths, ...entries.map(([, j]) => j)] : [-1];
    const header = shape[1] === 1 ? [1211214, shape[0]] : [1211216, ...shape, ...pattern];
    const all = re.flat().flatMap((value, k) => (im ? [value, im.flat()[k]] : value));
    const values = sparse ? entries.flatMap((entry) => entry.slice(2)) : all;
    return [numbers(Integer, header, true), numbers(Scalar, values, true)];
  });
  return Buffer.concat(parts);
}

export function octaveFile(variables) {
  const blocks = Object.entries(variables).map(([name, { re, im, sparse }]) => {
    const spell = (i, j) => (im ? `(${re[i][j]},${im[i][j]})` : re[i][j]);
    const entries = nonzeros(re, im).map(([i, j]) => `${i + 1} ${j + 1} ${spell(i, j)}`);
    return [
      `# name: ${name}`,
      `# type: ${sparse ? 'sparse ' : ''}${im ? 'complex ' : ''}matrix`,
      ...(sparse ? [`# nnz: ${entries.length}`] : []),
      `# rows: ${re.length}`,
      `# columns: ${re[0].length}`,
      ...(sparse ? entries : re.map((row, i) => ` ${row.map((_, j) => spell(i, j)).join(' ')}`)),
    ].join('\n');
  });
  return `# Created by Octave 8.4.0\n${blocks.join('\n\n\n')}\n\n\n`;
}
