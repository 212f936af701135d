import type { GraphView, Update } from '../protocol.js';
import { engine } from './engines/chosen.js';
import { Prose } from './format.js';

interface Props {
  readonly graph: GraphView;
  readonly update: Update;
  /** Why the engine does not answer. */
  readonly trouble?: string;
  /** Why it refused the last request. */
  readonly notice?: string;
}

function contentOf({
  graph: { problem },
  update: { error, status },
  trouble,
  notice,
}: Props): [string, string?] | undefined {
  if (trouble ?? notice) return [(trouble ?? notice)!];
  if (!problem) return error && [error.message, 'Change a parameter or resume to go on.'];
  const where = problem.line ? `Line ${problem.line} of the YAML. ` : '';
  return [problem.message, `${where}${status === 'empty' ? '' : 'The plots show the last flowgraph that worked.'}`];
}

/** The one thing that most needs the user's attention. */
export function Banner(props: Props) {
  const [message, remark] = contentOf(props) ?? [];
  if (!message) return null;
  return (
    <p class="banner" role="alert">
      {props.trouble && engine.tab && <button onClick={engine.tab.restart}>Stop it and go back</button>}
      <Prose text={message} />
      {remark && <span> {remark}</span>}
    </p>
  );
}
