import { UNAUTHORIZED_EVENT } from './api/client';
import { App } from './shell/app';
import { listenForKeys } from './shell/keys';
import { askForToken } from './shell/token_dialog';
import { followTheme } from './ui/theme';

followTheme();
listenForKeys();
const app = new App(document.body);
addEventListener('hashchange', () => app.render());
addEventListener(UNAUTHORIZED_EVENT, () => askForToken(() => app.reconnect()));
document.addEventListener('visibilitychange', () => void app.poll());
void app.poll();
