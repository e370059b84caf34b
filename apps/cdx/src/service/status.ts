import { NO_SERVICE } from '../launch/with-service';
import type { Context } from '../runtime/context';
import { ServiceChoice } from '../runtime/service-choice';
import { logPathOf, runningService, type ServiceRecord } from '../runtime/service-record';

export interface ServiceStatus {
  state: ServiceRecord['connection'] | 'stopped' | 'not installed';
  /** It runs, and has reached the fleet. */
  ok: boolean;
  message: string;
  remedy: string | null;
  pid: number | null;
  version: string | null;
  log: string;
}

type Verdict = Pick<ServiceStatus, 'state' | 'message' | 'remedy'>;

function whileRunning({ connection, problem, warning, hasSynced }: ServiceRecord, log: string): Verdict {
  if (connection === 'away' || problem || !hasSynced)
    return {
      state: 'away',
      message: `The service runs, but is not in step with the fleet: ${problem ?? 'it is connecting'}.`,
      remedy: `It keeps trying. Its log is ${log}.`,
    };
  const how = connection === 'linked' ? 'is linked to the fleet' : 'polls the fleet, because no WebSocket gets through';
  return { state: connection, message: `The service runs, and ${how}.${warning ? ` ${warning}` : ''}`, remedy: null };
}

function whileNotRunning(choice: ServiceChoice): Verdict {
  const { starter = 'none' } = choice.read();
  if (choice.isRevoked())
    return {
      state: 'stopped',
      message: "The service has stopped, because this host's key is revoked.",
      remedy: 'Enrol the host again.',
    };
  if (starter === 'none')
    return { state: 'not installed', message: NO_SERVICE, remedy: 'To add it, run: cdx service install' };
  return {
    state: 'stopped',
    message: 'The service is installed, but does not run.',
    remedy: 'To start it, run: cdx service install',
  };
}

export function serviceStatusOf(context: Context): ServiceStatus {
  const [record, log] = [runningService(context.codexHome), logPathOf(context.codexHome)];
  const verdict = record ? whileRunning(record, log) : whileNotRunning(new ServiceChoice(context));
  return { ...verdict, ok: verdict.remedy === null, pid: record?.pid ?? null, version: record?.version ?? null, log };
}
