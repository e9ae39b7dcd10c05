package dev.modata.solver.internal.theory.linear;

import dev.modata.solver.internal.kernel.Kernel;
import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.kernel.Theory;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import java.math.BigInteger;

/**
 * The GCD test for one equality, or tight range, over large domains. Terms whose coefficients a
 * number divides add up to a multiple of it. If the bounds of the other terms leave room for no
 * multiple, the row cannot hold, however wide the first terms' domains are.
 *
 * <p>When an equality has two open terms left, {@code a * x + b * y = c}, x is confined to one
 * class modulo b, and its bounds move straight to members of that class.
 */
public final class Divisibility implements Theory {
  private static final int LARGE_DOMAIN = 32; // Smaller ones are as soon tried.
  private static final int LONGEST_ROW = 100; // Longer rows seldom share a divisor.

  private final Trail trail;
  private final NarrowRow row;

  /** The branch on which bounds last moved to a class: once each keeps two rows from creeping. */
  private long lastJumps = -1;

  private int lastLevel;

  private Divisibility(Trail trail, NarrowRow row) {
    this.trail = trail;
    this.row = row;
  }

  /** Installs the test where it can say more than bounds do. */
  public static void installIfUseful(Kernel kernel, NarrowRow row) {
    if (row.low() == NarrowRow.NO_LOW
        || row.high() == NarrowRow.NO_HIGH
        || row.size() > LONGEST_ROW) {
      return;
    }
    Divisibility test = new Divisibility(kernel.trail(), row);
    int coarse = 0;
    for (int i = 0; i < row.size(); i++) {
      boolean skipsValues = Math.abs(row.coefficients()[i]) > row.high() - row.low() + 1;
      coarse += skipsValues && test.range(i) > LARGE_DOMAIN ? 1 : 0;
    }
    if (coarse >= 2) {
      int id = kernel.register(test, Kernel.Cost.CHEAP);
      kernel.watch(id, row.guard(), 0);
      for (int variable : row.variables()) {
        kernel.watchBoth(id, variable, 0);
      }
    }
  }

  private long range(int index) {
    return trail.high(row.variables()[index]) - trail.low(row.variables()[index]);
  }

  @Override
  public boolean propagate() {
    return trail.isFalse(row.guard())
        || (test(divisorAbove(LARGE_DOMAIN)) && test(divisorAbove(0)) && solvePair());
  }

  private boolean solvePair() {
    if (row.low() != row.high()
        || !trail.isTrue(row.guard())
        || (lastJumps == trail.jumps() && lastLevel == trail.level())) {
      return true;
    }
    int first = -1;
    int second = -1;
    long rest = row.low();
    Reason reason = trail.reason().literal(row.guard());
    for (int i = 0; i < row.size(); i++) {
      int variable = row.variables()[i];
      if (range(i) == 0) {
        rest -= row.coefficients()[i] * trail.low(variable);
        reason.atLeast(variable, trail.low(variable)).atMost(variable, trail.low(variable));
      } else if (second >= 0) {
        return true;
      } else {
        second = first;
        first = i;
      }
    }
    if (second < 0) {
      return true;
    }
    lastJumps = trail.jumps();
    lastLevel = trail.level();
    // The GCD test has passed, so the divisor divides the rest.
    long divisor = NarrowRow.gcd(row.coefficients()[first], row.coefficients()[second]);
    long modulus = Math.abs(row.coefficients()[second] / divisor);
    BigInteger wide = BigInteger.valueOf(modulus);
    BigInteger inverse = BigInteger.valueOf(row.coefficients()[first] / divisor).modInverse(wide);
    long residue = inverse.multiply(BigInteger.valueOf(rest / divisor)).mod(wide).longValueExact();
    int view = Views.plus(row.variables()[first]);
    int shared = reason.size();
    return raise(view, residue, modulus, reason)
        && raise(view ^ 1, -residue, modulus, reason.truncate(shared));
  }

  private boolean raise(int view, long residue, long modulus, Reason reason) {
    long member = trail.bound(view) + Math.floorMod(residue - trail.bound(view), modulus);
    return trail.push(view, member, reason.add(view, member - modulus + 1));
  }

  private long divisorAbove(long range) {
    long divisor = 0;
    for (int i = 0; i < row.size() && divisor != 1; i++) {
      divisor = range(i) > range ? NarrowRow.gcd(divisor, row.coefficients()[i]) : divisor;
    }
    return divisor;
  }

  private boolean test(long divisor) {
    if (divisor <= 1) {
      return true;
    }
    long least = row.low();
    long greatest = row.high();
    Reason reason = trail.reason();
    for (int i = 0; i < row.size(); i++) {
      long weight = Math.abs(row.coefficients()[i]);
      if (weight % divisor != 0) {
        int view = row.view(i);
        least += weight * trail.bound(view ^ 1);
        greatest -= weight * trail.bound(view);
        reason.add(view, trail.bound(view)).add(view ^ 1, trail.bound(view ^ 1));
      }
    }
    return greatest - Math.floorMod(greatest, divisor) >= least
        || trail.setTrue(row.guard() ^ 1, reason);
  }
}
