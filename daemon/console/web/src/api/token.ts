// Proxies may put several daemons on one origin, and each has its own token.
const STORAGE_KEY = `hostgraph.token:${location.pathname}`;

export function storedToken(): string | null {
  return sessionStorage.getItem(STORAGE_KEY);
}

export function storeToken(token: string): void {
  sessionStorage.setItem(STORAGE_KEY, token);
}

export function forgetToken(): void {
  sessionStorage.removeItem(STORAGE_KEY);
}
