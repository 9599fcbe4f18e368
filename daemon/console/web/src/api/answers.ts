import type { Ask } from './ask';
import { type ApiRequest, urlOf } from './request';

const MAX_KEPT = 100;

/** Whether the answer depends on the range, as those of events and of the status do not. */
export function isAboutRange({ query = {} }: ApiRequest): boolean {
  return 'from' in query;
}

/** The answers of one visit about its range, so that cards with the same question ask it once. */
export class KeptAnswers {
  private readonly kept = new Map<string, Promise<object>>();

  constructor(private readonly askAnew: Ask) {}

  readonly ask: Ask = <Answer extends object>(request: ApiRequest) => {
    if (!isAboutRange(request)) return this.askAnew<Answer>(request);
    const key = `${urlOf(request)} ${request.body ?? ''}`;
    const answer = this.kept.get(key) ?? this.askAnew<Answer>(request);
    if (this.kept.size < MAX_KEPT) this.kept.set(key, answer);
    answer.catch(() => this.kept.delete(key));
    return answer as Promise<Answer>;
  };

  forget(): void {
    this.kept.clear();
  }
}
