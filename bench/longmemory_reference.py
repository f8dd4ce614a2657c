"""Writes testdata/golden/longmemory.json from SciPy and R, for data/lake_huron.csv.

Run it from the top of the module. It needs Rscript with the package fracdiff.
"""
import json
import subprocess

import numpy as np
import scipy
from scipy import optimize, signal

x = np.loadtxt("data/lake_huron.csv", delimiter=",", skiprows=1)[:, -1]
n = len(x)
cases = []


def case(name, tol, inputs, **outputs):
    outputs = {key: np.asarray(value).tolist() for key, value in outputs.items()}
    cases.append({"name": name, "tol": tol, "inputs": inputs, "outputs": outputs})


def r(code):
    start = 'x <- read.csv("data/lake_huron.csv"); x <- x[[ncol(x)]]; n <- length(x); '
    out = subprocess.run(["Rscript", "-e", start + 'cat(sprintf("%.17g", {' + code + "}))"], capture_output=True, check=True)
    return np.array(out.stdout.split(), dtype=float)


for segment, step, line in [(32, 16, False), (25, 7, True)]:
    window = signal.get_window("hann", segment, fftbins=False)
    f, psd = signal.welch(x, fs=4, window=window, noverlap=segment - step, detrend="linear" if line else "constant")
    keep = slice(1, (segment - 1) // 2 + 1)
    case(f"welch_{segment}", 1e-10, {"segment": segment, "step": step, "line": line}, cycles=f[keep], psd=psd[keep])

for nw, k in [(4, 7), (2.5, 5)]:
    tapers, inside = signal.windows.dpss(n, nw, k, return_ratios=True)
    s = abs(np.fft.rfft(tapers * (x - x.mean()))[:, 1 : (n - 1) // 2 + 1]) ** 2
    adaptive = s[:2].mean(axis=0)
    for _ in range(5000):
        w = inside[:, None] / (inside[:, None] * adaptive + (1 - inside[:, None]) * x.var()) ** 2
        adaptive = (w * s).sum(axis=0) / w.sum(axis=0)
    case(f"multitaper_{nw}", 1e-7, {"nw": nw, "tapers": k},
         equal=s.mean(axis=0) / (2 * np.pi), adaptive=adaptive / (2 * np.pi), df=2 * w.sum(axis=0) ** 2 / (w**2).sum(axis=0))

for d in [-0.4, 0.3, 0.8, 1.3]:
    case(f"diffseries_{d}", 1e-10, {"d": d}, values=r(f"fracdiff::diffseries(x, {d})"))

for name, phi, sums, theta, mean in [("arma", [1.0, -0.25], 0, [0.3], 579), ("ma", [], 0, [-0.97], 579), ("arima", [0.2], 1, [0.4], None)]:
    fixed = ",".join(map(str, phi + theta + ([mean] if mean else [])))
    out = r(f"f <- arima(x, c({len(phi)},{sums},{len(theta)}), fixed = c({fixed}), transform.pars = FALSE, kappa = 1e10);"
            "p <- predict(f, 12); c(f$sigma2, p$pred, p$se)")
    case(f"predict_{name}", 1e-7, {"phi": phi, "d": sums, "theta": theta, "mean": mean, "sigma2": out[0]}, estimate=out[1:13], stderr=out[13:])


def lowest(objective):
    d = min(np.arange(-1, 2.2, 0.01), key=objective)
    return optimize.minimize_scalar(objective, bounds=(d - 0.01, d + 0.01), method="bounded", options={"xatol": 1e-10}).x


for m in [12, 30]:
    w = 2 * np.pi * np.arange(1, m + 1) / n

    def ordinates(y):
        return abs(np.fft.fft(y)[1 : m + 1]) ** 2

    def exact(y, weigh):
        def objective(d):
            weight = 1 if d <= 0.5 or not weigh else (1 + np.cos(4 * np.pi * d)) / 2 if d < 0.75 else 0
            pi = np.cumprod(np.r_[1, (np.arange(n - 1) - d) / np.arange(1, n)])
            return np.log(ordinates(np.convolve(pi, y - (1 - weight) * y[0])[:n]).mean()) - 2 * d * np.log(w).mean()

        return lowest(objective)

    case(f"local_{m}", 1e-6, {"bandwidth": m},
         local=lowest(lambda d: np.log((w ** (2 * d) * ordinates(x)).mean()) - 2 * d * np.log(w).mean()),
         known=exact(x - 579, False), mean=exact(x - x.mean(), True), line=exact(signal.detrend(x), True))

about = f"From bench/longmemory_reference.py: SciPy {scipy.__version__}, R's arima and fracdiff, and the definitions in NumPy."
with open("testdata/golden/longmemory.json", "w") as out:
    out.write('{"about": %s, "cases": [\n%s\n]}\n' % (json.dumps(about), ",\n".join(map(json.dumps, cases))))
