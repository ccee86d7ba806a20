// Recognises a file by its contents, and hands it to its reader.
import { ByteStream, type Chunks, chunksOf, latin1, type Source, StreamError } from './bytes.js';
import { normalizeText } from './encoding.js';
import type { Entries } from './entries.js';
import { isHarwellBoeing, readHarwellBoeing } from './harwell-boeing.js';
import { Lines } from './lines.js';
import { isMatFile, readMatFile } from './matlab.js';
import { isMat4File, readMat4File } from './matlab4.js';
import { readMatrixMarket } from './matrix-market.js';
import { isMatrixMarket } from './matrix-market-header.js';
import { isSideFile, MemberChoice } from './members.js';
import { NPY_SIGNATURE, readNpy } from './npy.js';
import { isSparseArchive, readNpz } from './npz.js';
import { isOctaveText, readOctaveText } from './octave.js';
import { quote } from './origin.js';
import { petscIntegers, readPetsc } from './petsc.js';
import { LONGEST_ROW } from './table.js';
import { readMatrixTable } from './table-matrix.js';
import { readVectorTable } from './table-vectors.js';
import { isTar, visitTar } from './tar.js';
import { ByteBudget, GZIP_SIGNATURE, inflate } from './unpack.js';
import { listZip } from './zip.js';

const SAMPLE = 4096;
const UNPACK = 'unpack it first';
const SAVE_AS_CSV = 'save the sheet as CSV';
const SAVE_AS_V7 = "save it again with save('A.mat', 'A', '-v7')";
/** Files that people may well bring: a signature, its offset, what it marks, and what to do. */
const FOREIGN: readonly (readonly [string, number, string, string])[] = [
  [GZIP_SIGNATURE, 0, 'compressed twice', UNPACK],
  ['PK\x03\x04', 0, 'an archive inside another', UNPACK],
  ['ustar', 257, 'an archive inside another', UNPACK],
  ['1AY&SY', 4, 'compressed with bzip2', UNPACK],
  ['\xfd7zXZ', 0, 'compressed with xz', UNPACK],
  ['\x28\xb5\x2f\xfd', 0, 'compressed with Zstandard', UNPACK],
  ['MATLAB 7.', 0, 'a MAT-file of version 7.3, which is HDF5', SAVE_AS_V7],
  ['MATLAB 5.0 MAT-file', 0, 'a MAT-file with a damaged header', SAVE_AS_V7],
  ['Octave-1-', 0, "in Octave's binary format", SAVE_AS_V7],
  ['\x89HDF', 0, 'HDF5', 'save the array as Matrix Market, .npy or .npz'],
  ['\xd0\xcf\x11\xe0', 0, 'an Excel workbook', SAVE_AS_CSV],
  ['version https://git-lfs', 0, 'a Git LFS pointer', 'fetch its data with git lfs pull'],
];

/** Fills `request` and returns it, or returns the entries of the member that suits it. */
export async function readEntries(source: Source, request: Entries): Promise<Entries> {
  const { maxBytes } = request.wanted;
  const file = new ByteStream(new ByteBudget(maxBytes).count(chunksOf(source)));
  const budget = new ByteBudget(maxBytes);
  try {
    const signature = latin1(await file.peek(4));
    if (signature === 'PK\x03\x04' || signature === 'PK\x05\x06') {
      return await readZip(source instanceof Blob ? source : await gather(file), request, budget);
    }
    const unpacked = await gunzipped(file, budget);
    if (!isTar(latin1(await unpacked.peek(512)))) return await readFile(unpacked, request, budget);
    const choice = new MemberChoice(request);
    await visitTar(unpacked, async (name, contents) => {
      if (isSideFile(name)) return;
      await choice.offer(name, (entries) => readMember(contents, entries, budget));
    });
    return choice.finish();
  } catch (error) {
    throw error instanceof StreamError ? request.origin.error(error.message, error.line) : error;
  } finally {
    // A source that is waiting for input closes only after that, which a refusal must not wait for.
    file.close().catch(() => {});
  }
}

async function gunzipped(file: ByteStream, budget: ByteBudget): Promise<ByteStream> {
  if (latin1(await file.peek(2)) !== GZIP_SIGNATURE) return file;
  return new ByteStream(budget.count(inflate(file.rest(), 'gzip')));
}

/** A zip archive is read from its end, so a stream of one has to be held whole. */
async function gather(file: ByteStream): Promise<Blob> {
  const parts: Blob[] = [];
  for await (const chunk of file.rest()) parts.push(new Blob([chunk.slice()]));
  return new Blob(parts);
}

async function readZip(archive: Blob, request: Entries, budget: ByteBudget): Promise<Entries> {
  const { origin, wanted } = request;
  const members = await listZip(archive, origin, wanted.maxBytes);
  if (isSparseArchive(members)) {
    await readNpz(members, request);
    return request;
  }
  if (members.some(({ name }) => name === '[Content_Types].xml' || name === 'content.xml')) {
    throw origin.error(`the file is a workbook; ${SAVE_AS_CSV}`);
  }
  const choice = new MemberChoice(request);
  for (const { name, open } of members) {
    if (name.endsWith('/') || isSideFile(name)) continue;
    await choice.offer(name, (entries) => readMember(open(), entries, budget));
  }
  return choice.finish();
}

async function readMember(
  contents: Chunks,
  request: Entries,
  budget: ByteBudget,
): Promise<Entries> {
  return readFile(await gunzipped(new ByteStream(contents), budget), request, budget);
}

/** Reads what is neither compressed as a whole nor an archive. */
async function readFile(raw: ByteStream, request: Entries, budget: ByteBudget): Promise<Entries> {
  const bytes = await raw.peek(512);
  const head = latin1(bytes);
  if (isMatFile(head)) return readMatFile(raw, request, budget);
  if (isMat4File(bytes)) return readMat4File(raw, request);
  if (petscIntegers(bytes)) return readPetsc(raw, request);
  const foreign = FOREIGN.find(([signature, offset]) => head.startsWith(signature, offset));
  if (foreign) throw request.origin.error(`the file is ${foreign[2]}; ${foreign[3]}`);
  if (!head.startsWith(NPY_SIGNATURE)) return readText(await normalizeText(raw), request);
  checkNoMember(request);
  await readNpy(raw, request);
  return request;
}

async function readText(text: ByteStream, request: Entries): Promise<Entries> {
  const { origin, wanted } = request;
  const sample = await text.peek(SAMPLE);
  if (sample.includes(0)) throw origin.error('the file is binary, and in no format that is read');
  const head = new TextDecoder().decode(sample).split('\n');
  const [lines, rows] = [new Lines(text, origin), new Lines(text, origin, LONGEST_ROW)];
  if (!isMatrixMarket(head) && isOctaveText(head)) return readOctaveText(rows, request);
  if (sample.length === 0 && (await lines.next()) === undefined)
    throw origin.error('the file is empty');
  checkNoMember(request);
  if (head.length === 1 && /^\S+\.[a-z]\w+$/i.test(head[0]) && !/^[-+\d]*\.e\d+$/i.test(head[0])) {
    const advice = 'pass its contents, such as a stream of it';
    throw origin.error(`${quote(head[0])} looks like a file's name; ${advice}`, 1);
  }
  if (isMatrixMarket(head)) await readMatrixMarket(lines, request);
  else if (isHarwellBoeing(head)) await readHarwellBoeing(lines, request);
  else await (wanted.kind === 'matrix' ? readMatrixTable : readVectorTable)(rows, request);
  return request;
}

function checkNoMember({ origin, wanted }: Entries): void {
  if (wanted.member === undefined) return;
  throw origin.error(`the file holds one array, so it has no member ${quote(wanted.member)}`);
}
