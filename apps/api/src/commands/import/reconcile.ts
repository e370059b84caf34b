/** An item's fingerprint on the old server, here, and at the last import. Undefined where it does not exist. */
export type Sides = Record<'there' | 'here' | 'before', string | undefined>;

/** What has changed here since the last import stays. All else follows the old server. */
export function reconcile({ there, here, before }: Sides): 'same' | 'take' | 'keep' {
  if (there === here) return 'same';
  return here === before ? 'take' : 'keep';
}
