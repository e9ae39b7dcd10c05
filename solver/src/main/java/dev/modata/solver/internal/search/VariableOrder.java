package dev.modata.solver.internal.search;

import java.util.Arrays;

/** A heap of variables by activity in recent conflicts. Ties go to the lower number. */
final class VariableOrder {
  private static final double RESCALE_AT = 1e100;

  private double[] activities;
  private int[] heap;

  /** One more than each variable's place in the heap, or 0. */
  private int[] places;

  private int size;
  private double increment = 1;

  VariableOrder(int capacity) {
    activities = new double[capacity];
    heap = new int[capacity];
    places = new int[capacity];
  }

  void grow(int capacity) {
    activities = Arrays.copyOf(activities, capacity);
    heap = Arrays.copyOf(heap, capacity);
    places = Arrays.copyOf(places, capacity);
  }

  boolean isEmpty() {
    return size == 0;
  }

  int top() {
    return heap[0];
  }

  void insert(int variable) {
    if (places[variable] == 0) {
      siftUp(variable, size++);
    }
  }

  void pop() {
    places[heap[0]] = 0;
    if (--size > 0) {
      siftDown(heap[size], 0);
    }
  }

  void setActivity(int variable, double activity) {
    activities[variable] = activity;
    if (places[variable] != 0) {
      siftUp(variable, places[variable] - 1);
      siftDown(variable, places[variable] - 1);
    }
  }

  void bump(int variable) {
    activities[variable] += increment;
    if (places[variable] != 0) {
      siftUp(variable, places[variable] - 1);
    }
  }

  void decay(double factor) {
    increment /= factor;
    if (increment > RESCALE_AT) {
      for (int variable = 0; variable < activities.length; variable++) {
        activities[variable] /= RESCALE_AT;
      }
      increment /= RESCALE_AT;
    }
  }

  boolean precedes(int first, int second) {
    return activities[first] > activities[second]
        || (activities[first] == activities[second] && first < second);
  }

  private void siftUp(int variable, int from) {
    int place = from;
    while (place > 0 && precedes(variable, heap[(place - 1) >> 1])) {
      put(heap[(place - 1) >> 1], place);
      place = (place - 1) >> 1;
    }
    put(variable, place);
  }

  private void siftDown(int variable, int from) {
    int place = from;
    for (int child = 2 * place + 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size && precedes(heap[child + 1], heap[child])) {
        child++;
      }
      if (!precedes(heap[child], variable)) {
        break;
      }
      put(heap[child], place);
      place = child;
    }
    put(variable, place);
  }

  private void put(int variable, int place) {
    heap[place] = variable;
    places[variable] = place + 1;
  }
}
