// Smaller graphs, each of whose vertices is a cluster of the last one's.
import { HeapRecord } from '../runtime/arguments.js';
import type { Context } from '../runtime/context.js';
import { MOST_BLOCKS } from '../runtime/job.js';
import { kernels } from '../runtime/kernels.js';
import { oneThread } from '../runtime/team.js';
import { byThread, filled, type Ints, intArrays } from './arrays.js';
import { type Graph, type GroupedGraph, listed, vertexGrain } from './graph.js';

/** A smaller graph is ordered too quickly for its copies to matter. */
const LEAST_SAMPLED = 10_000;
const SAMPLES = 64;

export interface CoarseGraph {
  readonly graph: Graph;
  /** By vertex of the next finer graph. */
  readonly clusterOf: Ints;
}

/** The graph of the clusters that `form` makes, without the vertices that `labels` calls dense. */
function contracted(
  { arena, team }: Context,
  graph: Graph,
  labels: Ints | undefined,
  form: (clusters: HeapRecord<'Clusters'>, grain: number) => void,
): CoarseGraph {
  const { clearClusters, reserveEdges, contract, closeGaps } = kernels('dissection');
  const { of: clusterOf, weights } = intArrays(arena, graph.size, 'of', 'weights');
  const grain = vertexGrain(graph);
  return arena.scoped((scratch) => {
    const lists = intArrays(scratch, graph.size, 'next', 'leaders', 'room');
    const clusters = new HeapRecord(scratch, 'Clusters', { of: clusterOf, weights, ...lists });
    oneThread.run(clearClusters, graph.size, grain, { clusters, labels });
    form(clusters, grain);
    const size = clusters.get('count');
    const edges = intArrays(arena, listed(graph), 'neighbours', 'ties');
    const small = { size, starts: arena.zeros('i32', size + 1), weights, ...edges };
    const sumsByThread = byThread(team, () => filled(scratch, size, 0));
    const block = Math.ceil(Math.max(grain / 4, size / MOST_BLOCKS));
    reserveEdges({ clusters });
    team.run(contract, size, block, { graph, clusters, small, sumsByThread });
    closeGaps({ clusters, small, grain: block });
    return { graph: small, clusterOf };
  });
}

/** Joins each vertex to its most strongly tied neighbours. */
export function coarsen(
  context: Context,
  graph: Graph,
  labels: Ints | undefined,
  limits: { mostVertices: number; heaviest: number },
): CoarseGraph {
  const { growClusters } = kernels('dissection');
  return contracted(context, graph, labels, (clusters, grain) =>
    oneThread.run(growClusters, graph.size, grain, { graph, clusters, ...limits }),
  );
}

/** Makes one group of the components of each node, if most vertices are such copies. */
export function joinCopies(context: Context, graph: GroupedGraph): void {
  if (graph.size < LEAST_SAMPLED) return;
  const { sampleCopies, clusterCopies } = kernels('dissection');
  if (sampleCopies({ graph, samples: SAMPLES }) < SAMPLES / 2) return;
  const joined = contracted(context, graph, undefined, (clusters, grain) =>
    oneThread.run(clusterCopies, graph.size, grain, { graph, clusters }),
  );
  graph.merge(joined.graph, joined.clusterOf);
}
