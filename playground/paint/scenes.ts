import { MATERIALS, type Place, type Sheet } from './sheet.js';

const { hot, cold, conductor, wall } = MATERIALS;

/** Paints `point(t)` for t from 0 to 1. */
function curve(sheet: Sheet, material: number, radius: number, point: (t: number) => Place): void {
  for (let step = 0; step < 60; step++) {
    sheet.stroke(material, radius, point(step / 60), point((step + 1) / 60));
  }
}

function arc(
  [x, y]: Place,
  radius: number,
  fromTurn: number,
  toTurn: number,
): (t: number) => Place {
  return (t) => {
    const angle = 2 * Math.PI * (fromTurn + t * (toTurn - fromTurn));
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  };
}

function currents(sheet: Sheet): void {
  const [sun, moon]: Place[] = [
    [0.3, 0.36],
    [1.2, 0.66],
  ];
  sheet.stroke(hot, 0.06, sun);
  sheet.stroke(hot, 0.025, [0.5, 0.88]);
  sheet.stroke(cold, 0.06, moon);
  sheet.stroke(cold, 0.025, [1, 0.13]);
  curve(sheet, wall, 0.008, arc(sun, 0.2, -0.1, 0.3));
  curve(sheet, wall, 0.008, arc(moon, 0.2, 0.4, 0.8));
  curve(sheet, conductor, 0.009, (t) => [0.6 + 0.3 * t, 0.5 - 0.07 * Math.sin(2 * Math.PI * t)]);
  sheet.stroke(conductor, 0.045, [0.66, 0.16]);
  sheet.stroke(conductor, 0.045, [0.84, 0.85]);
}

/** A random maze. Heat flows only along the one way through. */
function maze(sheet: Sheet): void {
  const [columns, rows] = [15, 10];
  const centre = ([i, j]: number[]): Place => [(i + 0.5) / rows, (j + 0.5) / rows];
  const seen = new Set<string>();
  sheet.cells.fill(wall);
  const dig = ([i, j]: number[]) => {
    seen.add(`${i},${j}`);
    const neighbours = [
      [i - 1, j],
      [i + 1, j],
      [i, j - 1],
      [i, j + 1],
    ];
    while (neighbours.length > 0) {
      const [next] = neighbours.splice(Math.floor(Math.random() * neighbours.length), 1);
      if (next[0] < 0 || next[0] >= columns || next[1] < 0 || next[1] >= rows) continue;
      if (seen.has(String(next))) continue;
      sheet.stroke(MATERIALS.air, 0.044, centre([i, j]), centre(next));
      dig(next);
    }
  };
  dig([7, 5]);
  sheet.stroke(hot, 0.028, centre([0, 0]));
  sheet.stroke(cold, 0.028, centre([columns - 1, rows - 1]));
}

export const scenes: Record<string, (sheet: Sheet) => void> = { currents, maze, blank() {} };
