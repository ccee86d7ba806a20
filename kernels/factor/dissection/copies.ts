// The components of a velocity may have no entries between them, and so be no group. But each is a
// *copy* of the one before: its neighbours are the next components of the same nodes, and the same
// pressures. Those pressures soon join them, so ordering them as one adds little fill.
import { Graph } from '../graph';
import { addTo, Clusters, openCluster } from './coarsening';

/** A longer run of copies is a line of a mesh, and no node. */
const MOST_COPIES = 3;
/** Copies share at least one in so many neighbours. */
const SHARED_ONE_IN = 8;
/** A hub, with this many times their neighbours, is eliminated too late to join them. */
const HUB = 16;

/** Whether v is a copy of the vertex before it, and no neighbour of those from `first` on. */
function isCopy(graph: Graph, v: i32, first: i32): bool {
  const { starts, neighbours } = graph;
  const degree = graph.degree(v);
  if (degree !== graph.degree(v - 1)) return false;
  let shared = 0;
  for (let k = starts[v], last = starts[v + 1]; k < last; k++) {
    const u = neighbours[k];
    const shift = u - neighbours[k - degree];
    if (<u32>shift > 1 || (u >= first && u < v)) return false;
    if (shift === 0) shared += <i32>(graph.degree(u) / HUB < degree);
  }
  return SHARED_ONE_IN * shared > degree;
}

/** How many of some evenly spread pairs of vertices hold a copy. */
export function sampleCopies(graph: Graph, samples: i32): i32 {
  const step = (graph.size - 2) / samples;
  let count = 0;
  for (let k = 0; k < samples; k++) {
    const v = k * step;
    count += <i32>(isCopy(graph, v + 1, v) || isCopy(graph, v + 2, v + 1));
  }
  return count;
}

/** Joins each vertex to its copies. It follows `clearClusters`, and ranges must run in order. */
export function clusterCopies(begin: i32, end: i32, graph: Graph, clusters: Clusters): void {
  for (let v = begin; v < end; v++) {
    if (clusters.of[v] >= 0) continue;
    let last = v + 1;
    while (last < graph.size && isCopy(graph, last, v)) last++;
    for (let u = v, cluster = 0; u < last; u++) {
      if (u === v || last - v > MOST_COPIES) cluster = openCluster(clusters);
      addTo(graph, clusters, cluster, u);
    }
  }
}
