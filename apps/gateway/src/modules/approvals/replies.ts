import type { AnswerApprovalRequest, AnswerUserInputRequest, ApprovalEvents } from '@codex-fleet/contracts/gateway';
import type { JsonValue, ServerRequests } from '@codex-fleet/protocol';
import { invalid } from '../../platform/http/gateway-error';

export type Method = keyof ApprovalEvents;
export type Params<Name extends Method> = ServerRequests[Name]['params'];
export type Reply<Name extends Method> = ServerRequests[Name]['result'];
export type Answer = AnswerApprovalRequest & Partial<AnswerUserInputRequest>;

const DECISIONS = {
  approve: 'accept',
  approve_for_session: 'acceptForSession',
  decline: 'decline',
  cancel: 'cancel',
} as const;

const approves = ({ decision }: Answer): boolean => decision === 'approve' || decision === 'approve_for_session';

function commandReply(
  answer: Answer,
  { proposedExecpolicyAmendment }: Params<'item/commandExecution/requestApproval'>,
): Reply<'item/commandExecution/requestApproval'> {
  const asked = answer.amendments?.execpolicy;
  if (!asked || !approves(answer)) return { decision: DECISIONS[answer.decision] };
  const words = (Array.isArray(asked) ? asked : asked.command) ?? proposedExecpolicyAmendment;
  if (!words?.length) throw invalid('Codex proposed no amendment, so amendments.execpolicy must list the words');
  return { decision: { acceptWithExecpolicyAmendment: { execpolicy_amendment: words } } };
}

function userInputReply(answer: Answer, { questions }: Params<'item/tool/requestUserInput'>) {
  if (approves(answer) && !answer.answers)
    throw invalid('This is a question. Send its answers to user-input, or decline it');
  const given = Object.entries(answer.answers ?? {});
  const stray = given.find(([id]) => !questions.some((question) => question.id === id));
  if (stray) throw invalid(`answers must be by question ID: ${questions.map(({ id }) => id).join(', ')}`);
  return { answers: Object.fromEntries(given.map(([id, answers]) => [id, { answers: [answers].flat() }])) };
}

/** A caller's answer in Codex's terms, for each kind of request. One that does not fit the request is refused. */
export const REPLIES: { [Name in Method]: (answer: Answer, params: Params<Name>) => Reply<Name> } = {
  'item/commandExecution/requestApproval': commandReply,
  'item/fileChange/requestApproval': ({ decision }) => ({ decision: DECISIONS[decision] }),
  'item/permissions/requestApproval': (answer, { permissions: { network, fileSystem } }) => ({
    permissions: approves(answer) ? { network: network ?? undefined, fileSystem: fileSystem ?? undefined } : {},
    scope: answer.decision === 'approve_for_session' ? 'session' : 'turn',
  }),
  'item/tool/requestUserInput': userInputReply,
  'mcpServer/elicitation/request': (answer) => ({
    action: approves(answer) ? 'accept' : answer.decision === 'cancel' ? 'cancel' : 'decline',
    content: approves(answer) ? ((answer.content ?? {}) as JsonValue) : null,
    _meta: answer.decision === 'approve_for_session' ? { persist: 'session' } : null,
  }),
};
