import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { optimalMomentum } from 'vcycle';
import { readMatrix, readVector } from 'vcycle/io';
import { buildPlayground } from '../../build/scripts/build-playground.js';
import { ISOLATION } from '../../build/scripts/static-server.js';
import { needsChromium, useBrowser, withSite } from '../support/browser.js';
import { assertClose } from '../support/helpers.js';

const DESKTOP = { viewport: { width: 1280, height: 800 }, reducedMotion: 'reduce' };
const PHONE = { viewport: { width: 360, height: 740 }, reducedMotion: 'reduce', hasTouch: true };
const BANNER = '%%MatrixMarket matrix coordinate real general\n';

const figure = (page, name) => page.locator(`section:visible [data-figure="${name}"]`);
const settled = (page) => page.waitForSelector('.stage[aria-busy="false"]');
const file = (name, text) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });

/** Red less blue at a place in the picture, from 0 to 1 on both axes: positive where it is warm. */
async function warmth(page, x, y) {
  await settled(page);
  assert.equal(await page.locator('#paint-view .error').textContent(), '');
  const [red, , blue] = await page
    .locator('.field')
    .evaluate(
      (canvas, at) => [
        ...canvas.getContext('2d').getImageData(at.x * canvas.width, at.y * canvas.height, 1, 1)
          .data,
      ],
      { x, y },
    );
  return red - blue;
}

async function drag(page, [fromX, fromY], [toX, toY]) {
  await page.mouse.move(fromX, fromY);
  await page.mouse.down();
  await page.mouse.move(toX, toY, { steps: 2 });
  await page.mouse.up();
}

function fileTransfer(page, name, text) {
  return page.evaluateHandle(
    (given) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([given.text], given.name));
      return transfer;
    },
    { name, text },
  );
}

async function paint(page, brush, ...points) {
  await page.getByText(brush, { exact: true }).click();
  const { x, y, width, height } = await page.locator('.stage').boundingBox();
  await drag(page, ...points.map(([across, down]) => [x + across * width, y + down * height]));
}

describe('the playground', needsChromium(), () => {
  const open = useBrowser();
  let site;
  before(() => {
    site = mkdtempSync(join(tmpdir(), 'vcycle-playground-'));
    return buildPlayground(site);
  });
  after(() => rmSync(site, { recursive: true }));

  function visit(view, use, { headers = ISOLATION, device = DESKTOP } = {}) {
    return withSite({ '/any/path/': site }, headers, (url) =>
      open(`${url}any/path/#${view}`, use, device),
    );
  }

  test('a painted wall holds the heat back, until it is erased', () =>
    visit('paint', async (page) => {
      await settled(page);
      assert.equal(await figure(page, 'unknowns').textContent(), '393,216');
      assert.match(await figure(page, 'time').textContent(), /^[\d.]+ m?s$/);
      // The time shown is of a whole solve, and not of one that starts from its answer.
      assert.equal(await figure(page, 'timed').textContent(), 'per solve, with setup');
      assert.ok(Number(await figure(page, 'iterations').textContent()) > 1);
      await page.getByLabel('Scene').selectOption('blank');
      await paint(page, 'Heat', [0.1, 0.1], [0.1, 0.9]);
      await paint(page, 'Cold', [0.9, 0.1], [0.9, 0.9]);
      assert.ok((await warmth(page, 0.3, 0.5)) > 50);
      assert.ok((await warmth(page, 0.7, 0.5)) < -50);
      await paint(page, 'Wall', [0.8, 0.005], [0.8, 1]);
      assert.ok((await warmth(page, 0.7, 0.5)) > 50);
      await paint(page, 'Erase', [0.8, 0.005], [0.8, 1]);
      assert.ok((await warmth(page, 0.7, 0.5)) < -50);
      // The cold creeps along a conductor.
      await paint(page, 'Conductor', [0.88, 0.5], [0.35, 0.5]);
      assert.ok((await warmth(page, 0.4, 0.5)) < -20);
    }));

  test('the keyboard paints, on a phone and without isolation', () =>
    visit(
      'paint',
      async (page) => {
        await settled(page);
        assert.match(await figure(page, 'method').textContent(), /one thread/);
        await page.getByLabel('Scene').selectOption('blank');
        assert.ok((await warmth(page, 0.2, 0.2)) < 0);
        await page.getByRole('link', { name: 'Your matrix' }).focus();
        for (const key of ['Tab', 'Space', 'ArrowRight', 'Space']) await page.keyboard.press(key);
        assert.ok((await warmth(page, 0.2, 0.2)) > 50);

        for (const name of ['Paint', 'Accelerate', 'Momentum', 'Your matrix', 'Race']) {
          await page.getByRole('link', { name }).press('Enter');
          await page.locator('nav [aria-current]', { hasText: name }).waitFor();
          if (name === 'Momentum' || name === 'Race')
            await page.locator('section:visible svg').first().waitFor();
          const width = await page.evaluate(() => document.documentElement.scrollWidth);
          assert.equal(width, PHONE.viewport.width, name);
        }
      },
      { headers: {}, device: PHONE },
    ));

  test('in a race, all five converge and momentum beats plain cycles', () =>
    visit('race', async (page) => {
      await page.getByRole('combobox', { name: 'Grid' }).selectOption('127');
      for (const problem of ['jacobi', 'redBlack', 'blackBox']) {
        await page.getByLabel('Problem').selectOption(problem);
        await figure(page, 'status').filter({ hasText: 'Finished' }).waitFor();
        await page.evaluate(() => new Promise(requestAnimationFrame));
        const rows = (await page.locator('tbody tr').allInnerTexts()).map((row) => row.split('\t'));
        assert.deepEqual(
          rows.map(([name]) => name),
          ['Plain', 'Nesterov', 'Chebyshev', 'CG', 'GMRES'],
        );
        for (const row of rows) assert.ok(Number(row[3]) <= 1e-8, `${problem}: ${row}`);
        if (problem === 'jacobi')
          assert.ok(Number(rows[1][1]) < 0.8 * Number(rows[0][1]) && rows[0][1] < 36);
        for (const chart of ['.by-iteration', '.by-time']) {
          assert.equal(await page.locator(`${chart} [aria-label="line"] path`).count(), 5);
        }
      }
    }));

  test('the accelerated net settles in far fewer calls than the plain one', () =>
    visit('accelerate', async (page) => {
      await page.getByLabel('Pins').selectOption('6');
      await figure(page, 'status')
        .filter({ hasText: 'The same shape' })
        .waitFor({ timeout: 120_000 });
      const calls = async (name) =>
        Number((await figure(page, name).textContent()).replace(',', ''));
      assert.ok(5 * (await calls('accelerated')) < (await calls('plain')));
    }));

  test('without multigrid, the race moves to the smallest grid', () =>
    visit('race', async (page) => {
      await page.getByLabel('Problem').selectOption('gaussSeidel');
      await page.locator('tbody tr').first().waitFor();
      assert.equal(await page.getByRole('combobox', { name: 'Grid' }).inputValue(), '127');
    }));

  test('dragging the spectrum changes the regime, c and the verdict', () =>
    visit('momentum', async (page) => {
      const shows = (name, text) => figure(page, name).filter({ hasText: text }).waitFor();
      const handle = (name) => page.locator(`[data-handle="${name}"]`);
      const centre = async (name) => {
        const { x, y, width, height } = await handle(name).boundingBox();
        return [x + width / 2, y + height / 2];
      };
      await shows('c', '0.519');
      await shows('verdict', 'is harmless');
      for (let press = 0; press < 5; press++) await handle('b').press('Shift+ArrowUp');
      await shows('verdict', '0.2 + 0.75i makes the method diverge');

      const ends = { b1: -0.3, bN: 0.9 };
      const pull = async (name, re) => {
        await page.evaluate(() => new Promise(requestAnimationFrame));
        const [[low, axis], [high]] = [await centre('b1'), await centre('bN')];
        const perUnit = (high - low) / (ends.bN - ends.b1);
        const from = name === 'b1' ? low : high;
        await drag(page, [from, axis], [from + perUnit * (re - ends[name]), axis]);
        ends[name] = re;
      };
      // The plane widens when an end is let go near its edge.
      await pull('b1', -1.1);
      await pull('b1', -2);
      await shows('c', optimalMomentum(-2, 0.9).c.toFixed(3));
      await shows('regime', 'mid');
      await shows('gain', 'rescued');
      await pull('bN', 0.3);
      await shows('regime', 'bot');
      await shows('factor', (Math.sqrt(3) - 1).toFixed(3));

      // One end pushes the other, and a spectrum of 0 alone has a region too.
      await pull('b1', 0.6);
      await shows('code', 'optimalMomentum(0.6, 0.6)');
      for (let press = 0; press < 6; press++) await handle('bN').press('Shift+ArrowLeft');
      await shows('code', 'optimalMomentum(0, 0)');
      assert.doesNotMatch(await page.locator('#momentum-view').innerText(), /NaN/);
    }));

  test('a dropped matrix is drawn and solved, and x can be downloaded', () =>
    visit('matrix', async (page) => {
      const download = async () => {
        await figure(page, 'status').filter({ hasText: 'A.mtx is solved' }).waitFor();
        const [saved] = await Promise.all([
          page.waitForEvent('download'),
          page.getByText('Download x').click(),
        ]);
        return readVector(readFileSync(await saved.path()));
      };
      await page.getByText('Try a sample').click();
      await figure(page, 'status').filter({ hasText: 'is solved' }).waitFor();
      assert.ok(Number(await figure(page, 'residual').textContent()) <= 1e-8);
      await page.locator('.convergence [aria-label="line"] path').waitFor({ state: 'attached' });

      const dataTransfer = await fileTransfer(
        page,
        'A.mtx',
        `${BANNER}2 2 3\n1 1 2\n1 2 -1\n2 2 4\n`,
      );
      await page.dispatchEvent('.drop', 'drop', { dataTransfer });
      assertClose(await download(), [0.625, 0.25], 1e-7);
      const ticks = page.locator('.convergence [aria-label="x-axis tick label"] text');
      assert.deepEqual(await ticks.allTextContents(), ['0', '1']);
      const drawn = await page
        .locator('.pattern')
        .evaluate((canvas) =>
          [...canvas.getContext('2d').getImageData(0, 0, 2, 2).data]
            .filter((_, at) => at % 4 === 3)
            .map(Boolean),
        );
      assert.deepEqual(drawn, [true, true, false, true]);

      await page.locator('[name="rhs"]').setInputFiles(file('b.csv', 'b\n0\n8\n'));
      assertClose(await download(), [1, 2], 1e-7);
    }));

  test('a file dragged over another view opens this one, which says if b was to blame', () =>
    visit('momentum', async (page) => {
      await page.locator('.decay svg').waitFor();
      const dataTransfer = await fileTransfer(
        page,
        'L.mtx',
        `${BANNER}2 2 4\n1 1 1\n1 2 -1\n2 1 -1\n2 2 1\n`,
      );
      await page.dispatchEvent('body', 'dragover', { dataTransfer });
      await page.waitForFunction(() => document.querySelector('[name="matrix"]').onchange);
      await page.dispatchEvent('body', 'drop', { dataTransfer });
      await figure(page, 'status').filter({ hasText: 'b was all ones' }).waitFor();
      assert.match(await page.locator('#matrix-view .error').textContent(), /b has no solution/);
    }));

  test("a bad file gets the reader's message, as text", () =>
    visit('matrix', async (page) => {
      const [name, text] = ['<b>A.mtx', `${BANNER}2 2 1\n1 1 <i>x</i>\n`];
      const { message } = await readMatrix(text, { name }).catch((error) => error);
      await page.waitForFunction(() => document.querySelector('[name="matrix"]').onchange);
      await page.locator('[name="matrix"]').setInputFiles(file(name, text));
      const error = page.locator('#matrix-view .error');
      await error.waitFor();
      assert.equal(await error.textContent(), message);
      assert.equal(await error.locator('*').count(), 0);

      await page
        .locator('[name="matrix"]')
        .setInputFiles(file('R.mtx', `${BANNER}2 3 2\n1 1 1\n2 2 1\n`));
      await error.filter({ hasText: 'R.mtx: the matrix is 2×3, but must be square' }).waitFor();

      await page
        .locator('[name="matrix"]')
        .setInputFiles(file('S.mtx', `${BANNER}2 2 4\n1 1 1\n1 2 2\n2 1 2\n2 2 4\n`));
      await figure(page, 'status').filter({ hasText: 'S.mtx did not converge' }).waitFor();
      assert.ok(await page.getByText('Download x').isHidden());
    }));
});
