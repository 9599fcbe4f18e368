import { KeptAnswers } from '../api/answers';
import { describingAsk } from '../api/ask';
import { fetchJson, messageOf } from '../api/client';
import { networkFinder } from '../api/networks';
import { readScope } from '../api/scope';
import { chosenSensors, endOf, SENSORS_REQUEST } from '../api/sensors';
import type { About, List, Networks, Sensor, Status } from '../api/types';
import type { Page, View } from '../page';
import { Refresher } from '../refresher';
import { currentRoute } from '../route';
import { button, el, present } from '../ui/dom';
import { rfc3339 } from '../ui/format';
import { emptyState } from '../ui/widgets';
import { findView, VIEWS } from '../views/all';
import { hostView } from '../views/host/view';
import { createHeader } from './header';
import { windowNotice } from './ranges';
import { scopeBar } from './scope_bar';
import { parametersWithNames, renderWithNames } from './typed_hosts';

const POLL_MS = { reading: 1000, live: 5000, done: 15_000 };
const RETRY_MS = 3000;

/** Draws the view that the hash names, and keeps it up with the daemon. */
export class App {
  private readonly header = createHeader();
  private readonly bar = el('div');
  private readonly main = el(
    'main',
    { tabindex: -1 },
    el('div', { class: 'loading', role: 'status' }, 'Loading…'),
  );
  private status: Status | null = null;
  private networkOf = networkFinder([]);
  private networkNames: string[] = [];
  private page: Page | null = null;
  private visit = new AbortController();
  private shownPlace = '';
  private timer: number | undefined;

  constructor(root: HTMLElement) {
    root.append(
      button('Skip to the content', () => this.main.focus(), { class: 'skip' }),
      this.header.element,
      this.bar,
      this.main,
    );
  }

  render(): void {
    if (!this.status) return;
    this.visit.abort();
    this.visit = new AbortController();
    const { view: name, params } = currentRoute();
    const view = findView(name);
    const scope = readScope(params, this.status, view.totalsSuffice?.(params) ?? false);
    const about = new Map<string, About>();
    const answers = new KeptAnswers(describingAsk(about, this.visit.signal));
    const page: Page = {
      params,
      scope,
      status: this.status,
      sensors: scope.tier.hasSensors
        ? fetchJson<List<Sensor>>(SENSORS_REQUEST, this.visit.signal).then(({ items }) => items)
        : Promise.resolve([]),
      networkOf: this.networkOf,
      networkNames: this.networkNames,
      ask: answers.ask,
      about,
      signal: this.visit.signal,
      refresher: new Refresher(scope, answers, this.status),
    };
    page.sensors.then(
      (sensors) => {
        const end = endOf(sensors, chosenSensors(params));
        if (end !== null) page.archiveClock = rfc3339(end - 1);
      },
      // The sensor chooser shows the failure.
      () => undefined,
    );
    this.page = page;
    this.header.showViews(VIEWS, name);
    if (parametersWithNames(page, view).length === 0) {
      this.show(page, view, view.render(page));
      return;
    }
    this.main.ariaBusy = 'true';
    void renderWithNames(page, view).then((content) => {
      if (content.length > 0 && !page.signal.aborted) this.show(page, view, content);
    });
  }

  private show(page: Page, view: View, content: Node[]): void {
    const focusedId = document.activeElement?.id ?? '';
    const place = `${view === hostView ? (page.params.get('host') ?? view.title) : view.title} · hostgraph`;
    this.bar.replaceChildren(scopeBar(page, view));
    const notice = !view.hasOwnTime?.(page.params) && windowNotice(page);
    this.main.replaceChildren(...present([notice, ...content]));
    this.main.ariaBusy = null;
    document.title = place;
    if (place !== this.shownPlace) scrollTo(0, 0);
    if (this.shownPlace !== '')
      (document.getElementById(focusedId) ?? this.main).focus({ preventScroll: true });
    this.shownPlace = place;
  }

  /**
   * The next poll is timed from the end of this one, so a slow daemon is asked less often. A hidden
   * tab stops, until this is called again.
   */
  async poll(): Promise<void> {
    if (document.hidden) return;
    const isPaused = this.page !== null && document.getElementById('token') !== null;
    if (!isPaused) await this.catchUp().catch((error: unknown) => this.showOutage(error));
    clearTimeout(this.timer);
    this.timer = window.setTimeout(
      () => {
        if (!document.getElementById('token')) void this.poll();
      },
      this.status ? POLL_MS[this.status.state] : RETRY_MS,
    );
  }

  /** Starts over, as after a new token. */
  reconnect(): void {
    this.page = null;
    void this.poll();
  }

  private async catchUp(): Promise<void> {
    const status = await fetchJson<Status>({ path: 'status' });
    const before = this.status;
    this.header.showStatus(status);
    if (!this.page || before?.state !== status.state) {
      const networks = await fetchJson<Networks>({ path: 'networks' });
      this.networkOf = networkFinder(networks.items);
      this.networkNames = [...networks.items, ...networks.built_in].map(({ name }) => name);
      this.networkNames.push('internet');
      this.status = status;
      this.render();
      return;
    }
    this.status = this.page.status = status;
    await this.page.refresher.catchUp(status);
  }

  private showOutage(error: unknown): void {
    this.header.showStatus(null);
    if (!this.page)
      this.main.replaceChildren(
        emptyState('Not connected', messageOf(error)),
        button('Try again', () => this.reconnect(), { class: 'centred' }),
      );
  }
}
