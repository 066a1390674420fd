import { Component, type ReactNode } from 'react';

interface Props {
  /** A new key gives the children another try. */
  resetKey: unknown;
  children: ReactNode;
}

interface State {
  resetKey?: unknown;
  failure?: string;
}

/** Keeps a part that cannot be drawn from taking the page, and the user's work, with it. */
export class Guard extends Component<Props, State> {
  override state: State = {};

  static getDerivedStateFromError(error: unknown): State {
    return { failure: String(error) };
  }

  static getDerivedStateFromProps({ resetKey }: Props, state: State): State | null {
    return resetKey === state.resetKey ? null : { resetKey, failure: undefined };
  }

  override render(): ReactNode {
    const { failure } = this.state;
    return failure ? <p className="placeholder">This could not be drawn. {failure}</p> : this.props.children;
  }
}
