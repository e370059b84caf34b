import { IsOneOf, MustBe, Optional } from '@codex-fleet/backend/fields';
import type {
  AnswerApprovalRequest,
  AnswerUserInputRequest,
  Decision,
  ListApprovalsResponse,
  SuccessResponse,
} from '@codex-fleet/contracts/gateway';
import { isJsonObject } from '@codex-fleet/util/json';
import { Body, Controller, Get, Param } from '@nestjs/common';
import { Action, SUCCESS, ThreadId } from '../../platform/http/inputs';
import { ThreadCatalogue } from '../threads/thread-catalogue';
import { TurnsService } from '../turns/turns.service';
import { ApprovalsService } from './approvals.service';

const isWords = (value: unknown) => Array.isArray(value) && value.every((word) => typeof word === 'string');

function isAmendments(value: unknown): boolean {
  if (!isJsonObject(value)) return false;
  const policy = value.execpolicy ?? [];
  return isWords(isJsonObject(policy) ? (policy.command ?? []) : policy);
}

const isAnswers = (value: unknown) =>
  isJsonObject(value) && Object.values(value).every((each) => isWords([each].flat()));

class AnswerApprovalDto implements AnswerApprovalRequest {
  @IsOneOf(['approve', 'approve_for_session', 'decline', 'cancel']) decision!: Decision;
  @Optional()
  @MustBe('like {"execpolicy": {"command": ["git", "status"]}}', isAmendments, { type: Object })
  amendments?: AnswerApprovalRequest['amendments'];
  @Optional() @MustBe('an object', isJsonObject, { type: Object }) content?: Record<string, unknown>;
}

class AnswerUserInputDto implements AnswerUserInputRequest {
  @MustBe('an object of texts, or lists of texts, by question ID', isAnswers, { type: Object })
  answers!: AnswerUserInputRequest['answers'];
}

@Controller('api/v2/threads/:thread_id')
export class ApprovalsController {
  constructor(
    private readonly approvals: ApprovalsService,
    private readonly catalogue: ThreadCatalogue,
    private readonly turns: TurnsService,
  ) {}

  /** Lists the approvals and questions that the thread and its sub-agents wait on. */
  @Get('approvals')
  async list(@ThreadId() threadId: string): Promise<ListApprovalsResponse> {
    await this.catalogue.requireExisting(threadId);
    return { data: this.approvals.list(threadId) };
  }

  /** Approves or declines a command, a change to files, a permission or an MCP server's request. */
  @Action('approvals/:approval_id')
  async decide(
    @ThreadId() threadId: string,
    @Param('approval_id') id: string,
    @Body() body: AnswerApprovalDto,
  ): Promise<SuccessResponse> {
    const asker = this.approvals.answer(threadId, id, body);
    // Codex does this by itself for commands and files only.
    if (body.decision === 'cancel') await this.turns.interrupt(asker);
    return SUCCESS;
  }

  /** Answers Codex's questions. */
  @Action('user-input/:approval_id')
  answer(
    @ThreadId() threadId: string,
    @Param('approval_id') id: string,
    @Body() body: AnswerUserInputDto,
  ): SuccessResponse {
    this.approvals.answer(threadId, id, { decision: 'approve', answers: body.answers });
    return SUCCESS;
  }
}
