// What small.ts is compared with.
