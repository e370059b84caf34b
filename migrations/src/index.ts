import { CreateFleet } from './1797800000000-create-fleet';
import { CreatePricesAndQuota } from './1797800000001-create-prices-and-quota';
import { CreateDocuments } from './1797800000002-create-documents';
import { CreateMemories } from './1797800000003-create-memories';
import { BrokerTheLogin } from './1797800000004-broker-the-login';
import { IndexTheLogByHost } from './1797800000005-index-the-log-by-host';
import { CreateAlertsAndImports } from './1797800000006-create-alerts-and-imports';
import { SumUsageByMonth } from './1797800000007-sum-usage-by-month';
import { IndexMemoriesByTime } from './1797800000008-index-memories-by-time';
import { DateTheWaits } from './1797800000009-date-the-waits';
import { LinkReceiptsToIngests } from './1797800000010-link-receipts-to-ingests';
import { AddHostSwitches } from './1797800000011-add-host-switches';
import { AddAddressesAndJoinKeys } from './1797800000012-add-addresses-and-join-keys';
import { TrackHostServices } from './1797800000013-track-host-services';

/** In the order they run. A released migration is never edited: add another. */
export const MIGRATIONS = [
  CreateFleet,
  CreatePricesAndQuota,
  CreateDocuments,
  CreateMemories,
  BrokerTheLogin,
  IndexTheLogByHost,
  CreateAlertsAndImports,
  SumUsageByMonth,
  IndexMemoriesByTime,
  DateTheWaits,
  LinkReceiptsToIngests,
  AddHostSwitches,
  AddAddressesAndJoinKeys,
  TrackHostServices,
];
