/** What every module shares: the release's version, and the two ways in which work is given up. */
package dev.modata.logic.internal;
