// Coarser graphs. A vertex of one is a *cluster* of a few vertices of the last.
import { thread } from '../../common/env';
import { Ints, NONE, Optional, openBuckets, Span } from '../../common/span';
import { DENSE, Graph } from '../graph';

const FREE = -2;

@unmanaged
export class Clusters {
  /** By vertex: its cluster, or `NONE` if it is dense, and the next vertex of that cluster. */
  of: Ints;
  next: Ints;
  /** By cluster. */
  leaders: Ints;
  weights: Ints;
  /** The edges of its vertices, until `reserveEdges` makes that the first slot for its own. */
  room: Ints;
  count: i32 = 0;
  /** The last cluster of vertices with no neighbours, plus one. */
  loners: i32 = 0;
}

export function clearClusters(
  begin: i32,
  end: i32,
  clusters: Clusters,
  labels: Optional<Ints>,
): void {
  const { of: clusterOf } = clusters;
  for (let v = begin; v < end; v++)
    clusterOf[v] = labels.exists && labels[v] === DENSE ? NONE : FREE;
}

// @inline
export function openCluster(clusters: Clusters): i32 {
  const cluster = clusters.count++;
  clusters.leaders[cluster] = NONE;
  clusters.weights[cluster] = 0;
  clusters.room[cluster] = 0;
  return cluster;
}

// @inline
export function addTo(graph: Graph, clusters: Clusters, cluster: i32, v: i32): void {
  clusters.of[v] = cluster;
  clusters.next[v] = clusters.leaders[cluster];
  clusters.leaders[cluster] = v;
  clusters.weights[cluster] += graph.weights[v];
  clusters.room[cluster] += graph.degree(v);
}

/** The cluster that v, which has no free neighbour, is most tied to for its weight. */
function nearestCluster(graph: Graph, clusters: Clusters, v: i32, room: i32): i32 {
  const { starts, neighbours, ties } = graph;
  let nearest = NONE;
  let best: f32 = 0;
  for (let k = starts[v], last = starts[v + 1]; k < last; k++) {
    const cluster = clusters.of[neighbours[k]];
    if (cluster < 0) continue;
    const tie = ties.exists ? ties[k] : 1;
    const pull = <f32>tie / <f32>clusters.weights[cluster];
    if (pull <= best) continue;
    best = pull;
    nearest = cluster;
  }
  if (nearest === NONE) nearest = clusters.loners - 1;
  if (nearest !== NONE && clusters.weights[nearest] <= room) return nearest;
  if (best === 0) clusters.loners = clusters.count + 1;
  return NONE;
}

/** Joins each free vertex to its most strongly tied free neighbours. Ranges must run in order. */
export function growClusters(
  begin: i32,
  end: i32,
  graph: Graph,
  clusters: Clusters,
  mostVertices: i32,
  heaviest: i32,
): void {
  const { starts, neighbours, weights, ties } = graph;
  const { of: clusterOf } = clusters;
  for (let v = begin; v < end; v++) {
    if (clusterOf[v] !== FREE) continue;
    clusterOf[v] = NONE;
    const last = starts[v + 1];
    let strongest = 0;
    for (let k = starts[v]; k < last; k++) {
      if (clusterOf[neighbours[k]] !== FREE) continue;
      strongest = max(strongest, ties.exists ? ties[k] : 1);
      if (!ties.exists) break;
    }
    let cluster = strongest > 0 ? NONE : nearestCluster(graph, clusters, v, heaviest - weights[v]);
    if (cluster === NONE) cluster = openCluster(clusters);
    addTo(graph, clusters, cluster, v);
    for (let k = starts[v], size = 1; strongest > 0 && k < last && size < mostVertices; k++) {
      const u = neighbours[k];
      if (clusterOf[u] !== FREE || (ties.exists && 2 * ties[k] < strongest)) continue;
      if (clusters.weights[cluster] + weights[u] > heaviest) continue;
      addTo(graph, clusters, cluster, u);
      size++;
    }
  }
}

export function reserveEdges(clusters: Clusters): void {
  openBuckets(clusters.room, clusters.count - 1);
}

/**
 * Lists the edges of a range of clusters, from the range's first slot on. `small.starts` gets their
 * ends. Each thread's sums hold an integer a cluster, and are zeros between uses.
 */
export function contract(
  begin: i32,
  end: i32,
  graph: Graph,
  clusters: Clusters,
  small: Graph,
  sumsByThread: Span<Ints>,
): void {
  const sums = sumsByThread[thread];
  const { starts, neighbours, ties } = graph;
  const { of: clusterOf, next } = clusters;
  const { neighbours: linked, ties: smallTies } = small;
  let listed = clusters.room[begin];
  for (let cluster = begin; cluster < end; cluster++) {
    const first = listed;
    // No branch picks the edges that leave, or the new ones among those: none could be predicted.
    let gathered = first;
    for (let v = clusters.leaders[cluster]; v !== NONE; v = next[v]) {
      for (let k = starts[v], last = starts[v + 1]; k < last; k++) {
        const other = clusterOf[neighbours[k]];
        linked[gathered] = other;
        smallTies[gathered] = ties.exists ? ties[k] : 1;
        gathered += <i32>(other !== cluster) & <i32>(other !== NONE);
      }
    }
    for (let k = first; k < gathered; k++) {
      const other = linked[k];
      const sum = sums[other];
      sums[other] = sum + smallTies[k];
      linked[listed] = other;
      listed += <i32>(sum === 0);
    }
    for (let k = first; k < listed; k++) {
      smallTies[k] = sums[linked[k]];
      sums[linked[k]] = 0;
    }
    small.starts[cluster + 1] = listed;
  }
}

/** Closes the gaps that `contract` left after each `grain` clusters. */
export function closeGaps(clusters: Clusters, small: Graph, grain: i32): void {
  const { size, starts, neighbours, ties } = small;
  for (let begin = 0; begin < size; begin += grain) {
    const end = min(size, begin + grain);
    const gap = clusters.room[begin] - starts[begin];
    for (let cluster = begin; cluster < end; cluster++) starts[cluster + 1] -= gap;
    const first = starts[begin];
    neighbours.from(first).copyFrom(neighbours.from(first + gap), starts[end] - first);
    ties.from(first).copyFrom(ties.from(first + gap), starts[end] - first);
  }
}
