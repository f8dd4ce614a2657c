package main

func Example() {
	main()
	// Output:
	// One series of 500 values of ARCH(0.8) white noise
	//   Box-Pierce  p = 0.016
	//   orthogonal  p = 0.512
	//
	// False rejections at the 5% level, in 2000 such series
	//      n  Box-Pierce  orthogonal
	//    100         24%          2%
	//    500         50%          2%
	//   2000         72%          3%
}
