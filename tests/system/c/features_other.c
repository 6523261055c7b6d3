static int numbers[] = {10, 20, 30};
int other_value = 5;
int* other_pointer = &numbers[2];
_Thread_local int other_per_thread = 40;
int common_value;

int overridden(void) { return 9; }
int other_function(int n) { return n * 100 + common_value; }
