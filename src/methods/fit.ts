import type { Model } from '../model/model';
import type { Method } from './method';

/** Why a method cannot take a model, or nothing if it can. */
export function misfit(method: Method, model: Model): string | undefined {
  if (model.template) {
    const { id, template } = model.template;
    return method.templates?.includes(id) ? undefined : `is not made for ${template.title}`;
  }
  const lacks = (extension: Method['extensions'][number]): boolean => !method.extensions.includes(extension);
  if (model.discrete && lacks('discrete')) return 'needs continuous time; this problem moves in steps';
  if (model.delays && lacks('delay')) return 'needs a problem without delays';
  if (model.noise && lacks('noise')) return 'needs deterministic dynamics; this problem has noise';
  if (model.disturbances && lacks('disturbances')) {
    return 'needs a problem with one player; this one has disturbances';
  }
  if (model.obstacle && lacks('obstacle')) return 'needs free space; this problem has an obstacle';
  if (model.terminalConstraint && lacks('terminalConstraint')) {
    return 'needs a free end point; this problem has a terminal constraint';
  }
  return method.whyNot(model);
}
