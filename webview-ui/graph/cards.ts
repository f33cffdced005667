import type { Story, StoryEdge, StoryNode } from '../../src/protocol/story';
import { standingOf, type Standing } from '../standing';

export interface Card {
  node: StoryNode;
  standing: Standing | undefined;
  /** Why it stands as it does, or else why it followed. */
  reason: string | undefined;
}

const TELLING_EDGES = ['supersedes', 'chosen', 'rejected'];

export function cardsOf({ nodes, edges }: Story): Card[] {
  return nodes.map((node) => {
    const incoming = edges.filter((edge) => edge.to_node_id === node.id);
    const ofType = (type: string): StoryEdge | undefined => incoming.find((edge) => edge.edge_type === type);
    const standing = standingOf(node, (['chosen', 'rejected'] as const).find(ofType));
    const settledBy = standing && ofType(standing === 'superseded' ? 'supersedes' : standing);
    // The reason for which an option was once chosen must not read as the reason for dropping it.
    const reason = settledBy
      ? settledBy.rationale
      : incoming.find((edge) => edge.rationale && !TELLING_EDGES.includes(edge.edge_type))?.rationale;
    return { node, standing, reason: reason ?? undefined };
  });
}
