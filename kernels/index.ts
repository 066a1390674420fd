/** AssemblyScript, compiled by `scripts/build-kernels.mjs`. `src/numerics/wasm/kernels.ts` declares these exports. */
export { checkRiccati, discretise, double } from './doubling';
export { factorCholesky, factorLu, solveLu } from './elimination';
export { factorPivotedQr, factorQr, formBasis } from './householder';
export { transpose } from './matrix';
export { release, releaseAll, reserve } from './memory';
export { networkResiduals } from './network';
export { addProduct } from './product';
export { triangularise } from './schur';
export { addRemainder, factorBand, splitFront, substituteFront } from './sparse';
export { solveSylvester } from './sylvester';
export { orthogonaliseRows, symmetricEigen } from './symmetric';
export { evaluateTrain } from './train';
export { normalise } from './vector';
