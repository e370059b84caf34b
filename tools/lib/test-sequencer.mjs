import Sequencer from '@jest/test-sequencer';

/** From slow files to quick ones, after any suite that is not named. The e2e suites wait a lot, so they are apart. */
const ORDER = ['e2e:mysql', 'cdx', 'e2e:sqlite', 'browser:sqlite', 'browser:mysql', 'api:mysql', 'api:sqlite', 'unit'];

/** @typedef {Parameters<Sequencer['sort']>[0][number]} Test */

/** @param {Test} test */
const rank = ({ context }) => ORDER.indexOf(context.config.displayName?.name ?? '');

/** With no times from an earlier run Jest goes by file size, and can end on one slow file while cores are idle. */
export default class SlowSuitesFirst extends Sequencer {
  /**
   * @override
   * @param {Test[]} tests
   */
  async sort(tests) {
    return (await super.sort(tests)).sort((one, other) => rank(one) - rank(other));
  }
}
