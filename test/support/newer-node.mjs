// The MCP conformance suite needs Node 22. It is fetched here, before each test file gets its scratch HOME.
import { ensureNewerNode } from '../../scripts/lib/code-server-install.mjs';

export default ({ provide }) => provide('newerNode', ensureNewerNode());
