import './styles/index.css';
import { App } from './app';
import { vscodeHost } from './vscode-host';

new App(document.body, vscodeHost());
