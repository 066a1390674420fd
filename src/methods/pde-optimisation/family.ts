export const FAMILY = 'PDE optimisation';

export const OPEN_LOOP = 'An optimal control for these data, not a feedback.';
