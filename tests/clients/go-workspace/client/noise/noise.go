// Package noise prints to standard output, from Go and from C, also before main starts.
package noise

/*
#include <stdio.h>
static void say(void) { puts("from C"); fflush(stdout); }
__attribute__((constructor)) static void start(void) { say(); }
*/
import "C"

import "fmt"

func init() { Make() }

func Make() {
	fmt.Println("from Go")
	C.say()
}
