import './app/no-eval';
import '@fontsource-variable/source-sans-3';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import './app/base.css';
import { App } from './app/app';
import { connectEditor } from './editor/connect';
import { connectAddressBar } from './link/address-bar';
import { connectOffline } from './offline/connect';
import { connectFullScreen } from './room/full-screen';
import { connectShortcuts } from './room/shortcuts';
import { connectFileDrop } from './share/files';
import { connectSolver } from './solver/connection';
import { connectKicks } from './stage/kicks';

connectSolver();
connectKicks();
connectEditor();
connectFileDrop();
connectShortcuts();
connectFullScreen();
connectOffline();
connectAddressBar();
createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <App />
  </StrictMode>,
);
