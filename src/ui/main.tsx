import '@fontsource-variable/source-sans-3';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import './app/base.css';
import { App } from './app/app';
import { connectEditor } from './editor/connect';
import { connectAddressBar } from './link/address-bar';
import { connectFileDrop } from './share/files';
import { connectSolver } from './solver/connection';
import { connectKicks } from './stage/kicks';

connectSolver();
connectKicks();
connectEditor();
connectFileDrop();
connectAddressBar();
createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <App />
  </StrictMode>,
);
