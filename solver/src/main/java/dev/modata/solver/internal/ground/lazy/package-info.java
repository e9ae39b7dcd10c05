/** Methods that leave a condition out of the model, and add what solutions break of it. */
package dev.modata.solver.internal.ground.lazy;
